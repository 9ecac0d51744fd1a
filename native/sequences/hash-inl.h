// Hashes of words, from which permutations are made without storing them.

constexpr int kMaxLanes = 128;
constexpr uint32_t kGolden = 0x9e3779b9;

typedef int32_t SignedWords __attribute__((vector_size(sizeof(Words))));

// All ones where the top bit is set.
QP_INLINE Words signMask(Words x) { return (Words)((SignedWords)x >> 31); }

QP_INLINE bool anySet(Words x) {
  uint64_t any = 0;
  QP_UNROLL
  for (int i = 0; i < kWidth; i++) any |= ((Bits)x)[i];
  return any != 0;
}

// A bijection in which every bit depends on every other, with the constants of Wellons (2018).
// Word is uint32_t or Words.
template <class Word>
QP_INLINE Word mix(Word x) {
  x = (x ^ x >> 16) * 0x7feb352d;
  x = (x ^ x >> 15) * 0x846ca68b;
  return x ^ x >> 16;
}

// floor(hash · bound / 2^32), for a bound below 2^16.
template <class Word>
QP_INLINE Word below(Word hash, uint32_t bound) {
  return ((hash >> 16) * bound + ((hash & 0xffff) * bound >> 16)) >> 16;
}

// Nested uniform scrambling (Owen, 1995) by hashing (Laine and Karras, 2011). With the digits
// reversed, sums and products change each digit by a function of the more significant ones only.
// Adding a uniform key makes every point exactly uniform.
template <class Word>
QP_INLINE Words scrambleNested(Words reversed, Word addend, Word multiplier) {
  Words x = reversed;
  x ^= x * 0x3d20adea;
  x += addend;
  x *= multiplier | 1;
  x ^= x * 0x05526c56;
  x ^= x * 0x53a22864;
  return x;
}
