// Sobol points in Gray-code order (Antonov and Saleev, 1979). Point i is the XOR of the direction
// numbers at the set bits of gray(i). Gray codes are linear, so within an aligned block a point is
// the block's base XOR a table entry that depends on the lane alone.

// Nested uniform scrambling (Owen, 1995) by hashing (Laine and Karras, 2011). With the digits
// reversed, sums and products change each digit by a function of the more significant ones only.
// Adding a uniform key makes every point exactly uniform.
QP_INLINE Words scrambleNested(Words reversed, uint32_t addend, uint32_t multiplier) {
  Words x = reversed;
  x ^= x * 0x3d20adea;
  x += addend;
  x *= multiplier | 1;
  x ^= x * 0x05526c56;
  x ^= x * 0x53a22864;
  return x;
}

class SobolSource final : public PointSource {
 public:
  SobolSource(const SequencePlan& plan, int lanes)
      : plan_(plan),
        lanes_(lanes),
        stride_(roundUp(plan.dimension, kWords)),
        directions_(32 * stride_),
        matrices_(plan.randomization == Randomization::kLinear ? 32 * stride_ : 0),
        keys_(2 * stride_),
        base_(stride_),
        offsets_(stride_ * lanes) {}

  void seek(uint32_t replicate, uint32_t first) override {
    if (replicate != replicate_) startReplicate(replicate);
    const uint32_t code = first ^ (first >> 1);
    for (uint32_t changed = code ^ code_; changed != 0; changed &= changed - 1) {
      const uint32_t* direction = directionsOf(__builtin_ctz(changed));
      for (size_t j = 0; j < stride_; j += kWords) {
        storeWords(loadWords(&base_[j]) ^ loadWords(direction + j), &base_[j]);
      }
    }
    code_ = code;
  }

  void fill(int from, int to, double* const* rows) override {
    const double inCell = plan_.centred ? 0.5 : 0;
    const bool nested = plan_.randomization == Randomization::kOwen;
    const size_t lanes = lanes_;
    for (int j = from; j < to; j++) {
      const uint32_t base = base_[j], addend = keys_[j], multiplier = keys_[stride_ + j];
      const uint32_t* offsets = &offsets_[j * lanes];
      double* row = rows[j];
      for (size_t lane = 0; lane < lanes; lane += kWords) {
        Words x = loadWords(offsets + lane) ^ base;
        if (nested) x = reverseBits(scrambleNested(x, addend, multiplier));
        storeFractions(x, inCell, row + lane);
      }
    }
  }

 private:
  // Key slots 2p and 2p + 1 of dimension j are Threefry's words at (j, p).
  void drawKeys(const uint32_t (&key)[2], uint32_t pair, uint32_t* out) const {
    for (size_t j = 0; j < stride_; j += kWords) {
      const WordPair<Words> words = threefry(key, countFrom(j), splatWord(pair));
      storeWords(words.first, out + j);
      storeWords(words.second, out + stride_ + j);
    }
  }

  void startReplicate(uint32_t replicate) {
    const bool linear = plan_.randomization == Randomization::kLinear;
    const bool shifted = linear || plan_.randomization == Randomization::kDigitalShift;
    uint32_t key[2];
    replicateKey(plan_, replicate, key);
    drawKeys(key, 0, keys_.data());
    if (linear) {
      for (uint32_t pair = 0; pair < 16; pair++) {
        drawKeys(key, pair + 1, &matrices_[2 * pair * stride_]);
      }
      ready_ = 0;
    }
    if (ready_ == 0) tabulateOffsets();
    for (size_t j = 0; j < stride_; j++) base_[j] = shifted ? keys_[j] : 0;
    replicate_ = replicate;
    code_ = 0;
  }

  void tabulateOffsets() {
    for (int bit = 0; (1 << bit) < lanes_; bit++) {
      const uint32_t* direction = directionsOf(bit);
      const int half = 1 << bit;
      for (size_t j = 0; j < stride_; j++) {
        uint32_t* offsets = &offsets_[j * lanes_];
        for (int i = 0; i < half; i++) offsets[half + i] = offsets[half - 1 - i] ^ direction[j];
      }
    }
  }

  // One bit's direction numbers, prepared on first use: most runs need a dozen of the 32.
  const uint32_t* directionsOf(int bit) {
    uint32_t* row = &directions_[bit * stride_];
    if (ready_ >> bit & 1) return row;
    ready_ |= uint32_t{1} << bit;
    for (int j = 0; j < plan_.dimension; j++) row[j] = plan_.table[size_t{32} * j + bit];
    for (size_t j = 0; j < stride_; j += kWords) {
      const Words direction = loadWords(row + j);
      if (plan_.randomization == Randomization::kOwen) storeWords(reverseBits(direction), row + j);
      if (plan_.randomization == Randomization::kLinear) {
        storeWords(scrambleLinear(direction, bit, j), row + j);
      }
    }
    return row;
  }

  // Multiplies by a random unit lower-triangular matrix (Matoušek, 1998). The direction number of
  // a bit has no digits past that bit.
  Words scrambleLinear(Words direction, int lastDigit, size_t j) const {
    Words product = splatWord(0);
    for (int digit = 0; digit <= lastDigit; digit++) {
      const Words column = (loadWords(&matrices_[digit * stride_ + j]) | 0x80000000) >> digit;
      product ^= column & -((direction >> (31 - digit)) & 1);
    }
    return product;
  }

  const SequencePlan& plan_;
  const int lanes_;
  const size_t stride_;
  Buffer<uint32_t> directions_, matrices_, keys_, base_, offsets_;
  int64_t replicate_ = -1;
  uint32_t code_ = 0, ready_ = 0;
};
