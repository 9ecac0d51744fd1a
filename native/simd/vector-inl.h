// One register's worth of doubles or words. The compiler's vector extensions supply the arithmetic;
// this file holds every intrinsic, for the few operations that they lack.

constexpr int kWidth = QP_WIDTH, kWords = 2 * QP_WIDTH;

typedef double Vec __attribute__((vector_size(8 * QP_WIDTH)));
typedef uint64_t Bits __attribute__((vector_size(8 * QP_WIDTH)));
typedef uint32_t Words __attribute__((vector_size(8 * QP_WIDTH)));
typedef int32_t HalfWords __attribute__((vector_size(4 * QP_WIDTH)));
typedef double LooseVec __attribute__((vector_size(8 * QP_WIDTH), aligned(8)));
typedef uint32_t LooseWords __attribute__((vector_size(8 * QP_WIDTH), aligned(4)));

constexpr size_t roundUp(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

QP_INLINE Vec splat(double x) { return x - Vec{}; }
QP_INLINE Vec load(const double* at) { return *reinterpret_cast<const LooseVec*>(at); }
QP_INLINE void store(Vec x, double* at) { *reinterpret_cast<LooseVec*>(at) = x; }

QP_INLINE Words splatWord(uint32_t x) { return x + Words{}; }
QP_INLINE Words loadWords(const uint32_t* at) { return *reinterpret_cast<const LooseWords*>(at); }
QP_INLINE void storeWords(Words x, uint32_t* at) { *reinterpret_cast<LooseWords*>(at) = x; }

// first, first + 1, ...
QP_INLINE Words countFrom(uint32_t first) {
  static constexpr uint32_t kCount[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return loadWords(kCount) + first;
}

// maxFast and minFast return b where either is NaN. lessBits has bit i set where a[i] < b[i].
#if QP_WIDTH == 8

QP_INLINE Vec mulAdd(Vec a, Vec b, Vec c) { return _mm512_fmadd_pd(a, b, c); }
QP_INLINE Vec sqrt(Vec x) { return _mm512_maskz_sqrt_pd(0xff, x); }
QP_INLINE Vec maxFast(Vec a, Vec b) { return _mm512_maskz_max_pd(0xff, a, b); }
QP_INLINE Vec minFast(Vec a, Vec b) { return _mm512_maskz_min_pd(0xff, a, b); }
QP_INLINE unsigned lessBits(Vec a, Vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
QP_INLINE Vec toDoubles(HalfWords x) { return _mm512_maskz_cvtepi32_pd(0xff, (__m256i)x); }
QP_INLINE Words lookUpBytes(Words table, Words index) {
  return (Words)_mm512_shuffle_epi8((__m512i)table, (__m512i)index);
}

#elif QP_WIDTH == 4

QP_INLINE Vec mulAdd(Vec a, Vec b, Vec c) { return _mm256_fmadd_pd(a, b, c); }
QP_INLINE Vec sqrt(Vec x) { return _mm256_sqrt_pd(x); }
QP_INLINE Vec maxFast(Vec a, Vec b) { return _mm256_max_pd(a, b); }
QP_INLINE Vec minFast(Vec a, Vec b) { return _mm256_min_pd(a, b); }
QP_INLINE unsigned lessBits(Vec a, Vec b) { return _mm256_movemask_pd((Vec)(a < b)); }
QP_INLINE Vec toDoubles(HalfWords x) { return _mm256_cvtepi32_pd((__m128i)x); }
QP_INLINE Words lookUpBytes(Words table, Words index) {
  return (Words)_mm256_shuffle_epi8((__m256i)table, (__m256i)index);
}

#else

#if defined(__aarch64__)
QP_INLINE Vec mulAdd(Vec a, Vec b, Vec c) { return vfmaq_f64(c, a, b); }
#else
QP_INLINE Vec mulAdd(Vec a, Vec b, Vec c) { return a * b + c; }
#endif
#if defined(__x86_64__)
QP_INLINE Vec sqrt(Vec x) { return _mm_sqrt_pd(x); }
QP_INLINE Vec maxFast(Vec a, Vec b) { return _mm_max_pd(a, b); }
QP_INLINE Vec minFast(Vec a, Vec b) { return _mm_min_pd(a, b); }
QP_INLINE unsigned lessBits(Vec a, Vec b) { return _mm_movemask_pd(_mm_cmplt_pd(a, b)); }
#elif defined(__wasm_simd128__)
QP_INLINE Vec sqrt(Vec x) { return (Vec)wasm_f64x2_sqrt((v128_t)x); }
QP_INLINE Vec maxFast(Vec a, Vec b) { return (Vec)wasm_f64x2_pmax((v128_t)b, (v128_t)a); }
QP_INLINE Vec minFast(Vec a, Vec b) { return (Vec)wasm_f64x2_pmin((v128_t)b, (v128_t)a); }
QP_INLINE unsigned lessBits(Vec a, Vec b) { return wasm_i64x2_bitmask((v128_t)(a < b)); }
QP_INLINE Words lookUpBytes(Words table, Words index) {
  return (Words)wasm_i8x16_swizzle((v128_t)table, (v128_t)index);
}
#else
QP_INLINE Vec sqrt(Vec x) { return Vec{std::sqrt(x[0]), std::sqrt(x[1])}; }
QP_INLINE Vec maxFast(Vec a, Vec b) { return a > b ? a : b; }
QP_INLINE Vec minFast(Vec a, Vec b) { return a < b ? a : b; }
QP_INLINE unsigned lessBits(Vec a, Vec b) { return (a[0] < b[0]) | (a[1] < b[1]) << 1; }
#endif
QP_INLINE Vec toDoubles(HalfWords x) { return __builtin_convertvector(x, Vec); }

#endif

// The entries that one AVX-512 permutation chooses from.
constexpr int kShortTable = 16;

// table[index], for indices below Length, or any if Length is 0. It may read Length entries.
template <int Length>
QP_INLINE Vec lookUp(const double* table, Bits index) {
#if QP_WIDTH == 8
  if constexpr (Length == kShortTable) {
    return _mm512_permutex2var_pd(load(table), (__m512i)index, load(table + 8));
  } else if constexpr (Length > kShortTable) {
    return (index & (Length / 2)) == 0 ? lookUp<Length / 2>(table, index)
                                       : lookUp<Length / 2>(table + Length / 2, index);
  }
#endif
  Vec result = {};
  QP_UNROLL
  for (int lane = 0; lane < kWidth; lane++) result[lane] = table[index[lane]];
  return result;
}

#if QP_WIDTH == 4
// The depth of a tree whose levels all fit in three registers of floats.
constexpr int kFloatDepth = 5;

// The top of a tree of knots, rounded to floats, where one permutation serves eight lanes. Rounding
// keeps their order, so a descent is exact unless it meets a tie.
class FloatTree {
 public:
  explicit FloatTree(const double* tree) {
    for (int i = 0; i < 4; i++) nodes_[i] = toFloats(load(tree + 8 * i), load(tree + 8 * i + 4));
  }

  // The cells of two vectors after so many levels. False if a tie leaves one in doubt.
  QP_INLINE bool descend(int depth, const Vec* x, Bits* cells) const {
    const __m256 own = toFloats(x[0], x[1]);
    Words node = splatWord(1), ties = {};
    QP_UNROLL
    for (int level = 0; level < kFloatDepth; level++) {
      if (level == depth) break;
      __m256 knot = _mm256_permutevar8x32_ps(nodes_[std::max(level - 2, 0)], (__m256i)node);
      if (level == 4) {
        const __m256 upper = _mm256_permutevar8x32_ps(nodes_[3], (__m256i)node);
        knot = _mm256_blendv_ps(knot, upper, (__m256)(node << 28));
      }
      ties |= (Words)(knot == own);
      node = node + node - (Words)(knot < own);
    }
    const __m256i found = (__m256i)(node - (1u << depth));
    cells[0] = (Bits)_mm256_cvtepu32_epi64(_mm256_castsi256_si128(found));
    cells[1] = (Bits)_mm256_cvtepu32_epi64(_mm256_extracti128_si256(found, 1));
    return _mm256_testz_si256((__m256i)ties, (__m256i)ties);
  }

 private:
  static QP_INLINE __m256 toFloats(Vec low, Vec high) {
    return _mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low));
  }

  __m256 nodes_[4];
};
#endif

QP_INLINE Words reverseBits(Words x) {
#if QP_WIDTH > 2 || defined(__wasm_simd128__)
  // The shuffle works within 16 bytes, so each table repeats.
#define QP_REPEAT(...) \
  { __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__ }
  static constexpr uint32_t kNibbles[16] =
      QP_REPEAT(0x0c040800, 0x0e060a02, 0x0d050901, 0x0f070b03);
  static constexpr uint32_t kBytes[16] = QP_REPEAT(0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f);
#undef QP_REPEAT
  const Words nibbles = loadWords(kNibbles);
  x = lookUpBytes(nibbles << 4, x & 0x0f0f0f0f) | lookUpBytes(nibbles, (x >> 4) & 0x0f0f0f0f);
  return lookUpBytes(x, loadWords(kBytes));
#elif defined(__aarch64__)
  return (Words)vrev32q_u8(vrbitq_u8((uint8x16_t)x));
#else
  x = (x >> 1 & 0x55555555) | (x & 0x55555555) << 1;
  x = (x >> 2 & 0x33333333) | (x & 0x33333333) << 2;
  x = (x >> 4 & 0x0f0f0f0f) | (x & 0x0f0f0f0f) << 4;
  x = (x >> 8 & 0x00ff00ff) | (x & 0x00ff00ff) << 8;
  return x >> 16 | x << 16;
#endif
}

// Writes kWords doubles (x + inCell) / 2^32, exactly. Only signed words convert in one instruction.
QP_INLINE void storeFractions(Words x, double inCell, double* at) {
  const union {
    Words whole;
    HalfWords halves[2];
  } words{x ^ 0x80000000};
  const Vec scale = splat(0x1p-32), offset = splat(0.5 + inCell * 0x1p-32);
  store(mulAdd(toDoubles(words.halves[0]), scale, offset), at);
  store(mulAdd(toDoubles(words.halves[1]), scale, offset), at + kWidth);
}

QP_INLINE Vec abs(Vec x) { return (Vec)((Bits)x & ~(Bits)splat(-0.0)); }
// x, negated where `sign` is negative.
QP_INLINE Vec flipSign(Vec x, Vec sign) {
  return (Vec)((Bits)x ^ ((Bits)sign & (Bits)splat(-0.0)));
}
QP_INLINE Vec ifLess(Vec a, Vec b, Vec yes, Vec no) { return a < b ? yes : no; }
// x, or NaN where a or b is: a failed calculation must not vanish in a comparison.
QP_INLINE Vec keepNaN(Vec x, Vec a, Vec b) {
  return (Vec)((Bits)x | (Bits)(a != a) | (Bits)(b != b));
}
// The low 11 bits of x's representation, as a biased exponent.
QP_INLINE Vec lowBitsAsExponent(Vec x) { return (Vec)((Bits)x << 52); }
// The biased exponent of a positive x.
QP_INLINE Vec exponentOf(Vec x) { return (Vec)((Bits)x >> 52 | (Bits)splat(0x1p52)) - 0x1p52; }
// x with its exponent replaced, so that it lies in [1, 2).
QP_INLINE Vec mantissaOf(Vec x) { return (Vec)((Bits)x << 12 >> 12 | (Bits)splat(1)); }
