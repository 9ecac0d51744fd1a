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

// Key slots 2p and 2p + 1 of dimension j are Threefry's words at (j, p). They go to out[j] and
// out[stride + j].
inline void drawKeys(const uint32_t (&key)[2], uint32_t pair, size_t stride, uint32_t* out) {
  for (size_t j = 0; j < stride; j += kWords) {
    const WordPair<Words> words = threefry(key, countFrom(j), splatWord(pair));
    storeWords(words.first, out + j);
    storeWords(words.second, out + stride + j);
  }
}

// The pair of slots that keys a run order. Sobol's matrices take those from 1 to 16.
constexpr uint32_t kOrderPair = 17;

// One pair of key slots for each of `count` dimensions, redrawn when the replicate changes.
class Keys {
 public:
  Keys(size_t count, uint32_t pair)
      : stride_(roundUp(count, kWords)), pair_(pair), words_(2 * stride_) {}

  void seek(const uint32_t (&key)[2]) {
    const uint64_t wanted = uint64_t{key[1]} << 32 | key[0];
    if (!drawn_ || wanted != key_) drawKeys(key, pair_, stride_, words_.data());
    drawn_ = true, key_ = wanted;
  }

  uint32_t first(size_t j) const { return words_[j]; }
  uint32_t second(size_t j) const { return words_[stride_ + j]; }

 private:
  const size_t stride_;
  const uint32_t pair_;
  const Buffer<uint32_t> words_;
  uint64_t key_ = 0;
  bool drawn_ = false;
};
