#if defined(__x86_64__)
#define QP_TARGET avx512
#define QP_WIDTH 8
#define QP_FEATURES "avx512f,avx512dq,avx512bw,avx512vl,avx2,fma,bmi,bmi2,popcnt"
#include "simd/target.h"
#endif
