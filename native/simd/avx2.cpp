#if defined(__x86_64__)
#define QP_TARGET avx2
#define QP_WIDTH 4
#define QP_FEATURES "avx2,fma,bmi,bmi2,popcnt"
#include "simd/target.h"
#endif
