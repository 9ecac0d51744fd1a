// Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, 2011): a keyed bijection of a
// two-word counter. It needs no wide multiply, so JavaScript computes the same bits cheaply.

template <class Word>
struct WordPair {
  Word first, second;
};

// Word is uint32_t or Words.
template <class Word>
QP_INLINE WordPair<Word> threefry(const uint32_t (&key)[2], Word x, Word y) {
  constexpr int kRotations[8] = {13, 15, 26, 6, 17, 29, 16, 24};
  const uint32_t schedule[3] = {key[0], key[1], key[0] ^ key[1] ^ 0x1bd11bda};
  x += schedule[0];
  y += schedule[1];
  QP_UNROLL
  for (uint32_t round = 0; round < 20; round++) {
    const int rotation = kRotations[round % 8];
    x += y;
    y = ((y << rotation) | (y >> (32 - rotation))) ^ x;
    if (round % 4 == 3) {
      const uint32_t injection = round / 4 + 1;
      x += schedule[injection % 3];
      y += schedule[(injection + 1) % 3] + injection;
    }
  }
  return {x, y};
}

// The key of one replicate's randomization.
QP_INLINE void replicateKey(const SequencePlan& plan, uint32_t replicate, uint32_t (&key)[2]) {
  const WordPair<uint32_t> words = threefry<uint32_t>(plan.key, replicate, 0);
  key[0] = words.first;
  key[1] = words.second;
}
