// Sobol points in Gray-code order (Antonov and Saleev, 1979). Point i is the XOR of the direction
// numbers at the set bits of gray(i). Gray codes are linear, so within an aligned block a point is
// the block's base XOR a table entry that depends on the lane alone.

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
        ordered_(std::min(plan.dimension, plan.supercube.group)),
        offsets_(size_t{1} * ordered_ * lanes),
        order_(plan, lanes) {}

  void seek(uint32_t replicate, uint32_t first) override {
    if (replicate != replicate_) startReplicate(replicate);
    if (ordered_ < plan_.dimension) order_.seek(key_, first);
    const uint32_t code = first ^ (first >> 1);
    for (uint32_t changed = code ^ code_; changed != 0; changed &= changed - 1) {
      const uint32_t* direction = directionsOf(__builtin_ctz(changed));
      for (int j = 0; j < ordered_; j += kWords) {
        storeWords(loadWords(&base_[j]) ^ loadWords(direction + j), &base_[j]);
      }
    }
    code_ = code;
  }

  void fill(int from, int to, double* const* rows) override {
    const size_t lanes = lanes_;
    const int split = std::clamp(ordered_, from, to);
    for (int j = from; j < split; j++) randomize(&offsets_[j * lanes], base_[j], j, rows[j]);
    for (int j = split; j < to; j++) {
      alignas(64) uint32_t words[kMaxLanes];
      combineDirections(j, words);
      randomize(words, digitalShift(j), j, rows[j]);
    }
  }

 private:
  QP_INLINE void randomize(const uint32_t* words, uint32_t base, int j, double* row) const {
    const double inCell = plan_.centred ? 0.5 : 0;
    const bool nested = plan_.randomization == Randomization::kOwen;
    const uint32_t addend = keys_[j], multiplier = keys_[stride_ + j];
    const uint32_t shift = plan_.randomization == Randomization::kShift ? addend : 0;
    for (size_t lane = 0, lanes = lanes_; lane < lanes; lane += kWords) {
      const Words x = loadWords(words + lane) ^ base;
      storeFractions(nested ? reverseBits(scrambleNested(x, addend, multiplier)) : x + shift,
                     inCell, row + lane);
    }
  }

  uint32_t digitalShift(int j) const {
    const bool shifted = plan_.randomization == Randomization::kLinear ||
                         plan_.randomization == Randomization::kDigitalShift;
    return shifted ? keys_[j] : 0;
  }

  // Shuffled points share no base, so each is put together bit by bit.
  void combineDirections(int j, uint32_t* words) {
    const uint32_t* indices = order_.indicesFor(j);
    const int bits = 32 - __builtin_clz(order_.largest() | 1);
    uint32_t directions[32];
    for (int bit = 0; bit < bits; bit++) directions[bit] = directionsOf(bit)[j];
    for (int lane = 0; lane < lanes_; lane += kWords) {
      const Words index = loadWords(indices + lane);
      Words code = (index ^ index >> 1) << (32 - bits), x = splatWord(0);
      for (int bit = bits - 1; bit >= 0; bit--, code += code) x ^= signMask(code) & directions[bit];
      storeWords(x, words + lane);
    }
  }

  void startReplicate(uint32_t replicate) {
    const bool linear = plan_.randomization == Randomization::kLinear;
    replicateKey(plan_, replicate, key_);
    drawKeys(key_, 0, stride_, keys_.data());
    if (linear) {
      for (uint32_t pair = 0; pair < 16; pair++) {
        drawKeys(key_, pair + 1, stride_, &matrices_[2 * pair * stride_]);
      }
      ready_ = 0;
    }
    if (ready_ == 0) tabulateOffsets();
    for (int j = 0; j < ordered_; j++) base_[j] = digitalShift(j);
    replicate_ = replicate;
    code_ = 0;
  }

  void tabulateOffsets() {
    for (int bit = 0; (1 << bit) < lanes_; bit++) {
      const uint32_t* direction = directionsOf(bit);
      const int half = 1 << bit;
      for (int j = 0; j < ordered_; j++) {
        uint32_t* offsets = &offsets_[size_t{1} * j * lanes_];
        for (int i = 0; i < half; i++) offsets[half + i] = offsets[half - 1 - i] ^ direction[j];
      }
    }
  }

  // One bit's direction numbers, prepared on first use: most runs need a dozen of the 32.
  QP_INLINE const uint32_t* directionsOf(int bit) {
    if (!(ready_ >> bit & 1)) prepare(bit);
    return &directions_[bit * stride_];
  }

  void prepare(int bit) {
    uint32_t* row = &directions_[bit * stride_];
    ready_ |= uint32_t{1} << bit;
    for (int j = 0; j < ordered_; j++) row[j] = plan_.table[size_t{32} * j + bit];
    for (int j = ordered_; j < plan_.dimension; j++) row[j] = row[j - ordered_];
    for (size_t j = 0; j < stride_; j += kWords) {
      const Words direction = loadWords(row + j);
      if (plan_.randomization == Randomization::kOwen) storeWords(reverseBits(direction), row + j);
      if (plan_.randomization == Randomization::kLinear) {
        storeWords(scrambleLinear(direction, bit, j), row + j);
      }
    }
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
  Buffer<uint32_t> directions_, matrices_, keys_, base_;
  // The dimensions whose points come in their own order.
  const int ordered_;
  Buffer<uint32_t> offsets_;
  RunOrder order_;
  uint32_t key_[2] = {0, 0};
  int64_t replicate_ = -1;
  uint32_t code_ = 0, ready_ = 0;
};
