// Halton's (1960) and Faure's (1982) sequences, and Tezuka's (1995) generalization of Faure's. A
// coordinate has as many digits as it takes to reach 2^32 cells, which a double holds exactly.
class DigitalSource final : public IndexedSource {
 public:
  DigitalSource(const SequencePlan& plan, int lanes) : IndexedSource(plan, lanes) {}

  void fill(int from, int to, double* const* rows) override {
    for (int j = from; j < to; j++) {
      const uint32_t own = j % plan_.supercube.group;
      const Radix radix(plan_.table[own]);
      uint64_t cells = 1;
      for (length_ = live_ = 0; cells < kPeriod; cells *= radix.base, length_++) {
        live_ += cells <= order_.largest();
      }
      expand(radix, order_.indicesFor(j));
      if (plan_.kind != SequenceKind::kHalton) multiplyPascal(radix, own % radix.base);
      if (plan_.kind == SequenceKind::kGeneralizedFaure) multiplyTriangular(radix, own, kGolden);
      randomize(radix, j, j - own);
      const bool shifted = plan_.randomization == Randomization::kShift;
      assemble(radix.base, cells, shifted ? std::floor(keys_.first(j) * 0x1p-32 * cells) : 0,
               rows[j]);
    }
  }

 private:
  // The hash for position k under a two-word key.
  static QP_INLINE uint32_t hashAt(uint32_t k, uint32_t first, uint32_t second) {
    return mix(mix(first + k * kGolden) ^ second);
  }

  QP_INLINE Words digit(int k, int lane) const { return loadWords(digits_[k] + lane); }
  QP_INLINE void setDigit(int k, int lane, Words x) { storeWords(x, digits_[k] + lane); }

  void expand(const Radix radix, const uint32_t* indices) {
    const int last = live_ - 1;
    for (int lane = 0, lanes = lanes_; lane < lanes; lane += kWords) {
      Words rest = loadWords(indices + lane);
      for (int k = 0; k < last; k++) setDigit(k, lane, radix.takeDigit(rest));
      setDigit(last, lane, rest);
    }
  }

  // Pascal's matrix to the power p takes the coefficients of a(x) to those of a(x + p).
  void multiplyPascal(const Radix radix, uint32_t power) {
    if (power == 0) return;
    for (int low = 0; low < live_ - 1; low++) {
      for (int k = live_ - 2; k >= low; k--) {
        for (int lane = 0, lanes = lanes_; lane < lanes; lane += kWords) {
          setDigit(k, lane, radix.reduce(digit(k, lane) + digit(k + 1, lane) * power));
        }
      }
    }
  }

  // Multiplies by the nonsingular lower-triangular matrix that the key names.
  void multiplyTriangular(const Radix radix, uint32_t first, uint32_t second) {
    for (int k = length_ - 1; k >= 0; k--) {
      const int columns = std::min(k + 1, live_);
      uint32_t entries[32];
      for (int c = 0; c < columns; c++) {
        entries[c] =
            below(hashAt(32 * (k + 1) + c, first, second), radix.base - (c == k)) + (c == k);
      }
      for (int lane = 0, lanes = lanes_; lane < lanes; lane += kWords) {
        Words sum = splatWord(0);
        for (int c = 0; c < columns; c++) sum += digit(c, lane) * entries[c];
        setDigit(k, lane, radix.reduce(sum));
      }
    }
    live_ = length_;
  }

  void randomize(const Radix radix, int j, int groupStart) {
    const Randomization kind = plan_.randomization;
    const int keyed = kind == Randomization::kPermutationPerDigit ? groupStart : j;
    const uint32_t first = keys_.first(keyed), second = keys_.second(keyed);
    if (kind == Randomization::kNone || kind == Randomization::kShift) return;
    if (kind == Randomization::kOwen) return scramble(radix, first, second);
    if (kind == Randomization::kLinear) multiplyTriangular(radix, first, second);
    const bool adds = kind == Randomization::kLinear || kind == Randomization::kDigitalShift;
    for (int k = 0; k < length_; k++) {
      const uint32_t position = kind == Randomization::kPermutationPerDimension ? 0 : k;
      const uint32_t hash = hashAt(position, first, second), zero = below(hash, radix.base);
      const bool live = k < live_;
      for (int lane = 0, lanes = lanes_; lane < lanes; lane += kWords) {
        setDigit(k, lane,
                 !live  ? splatWord(zero)
                 : adds ? radix.reduce(digit(k, lane) + zero)
                        : radix.permute(digit(k, lane), splatWord(hash)));
      }
    }
    live_ = length_;
  }

  // Owen (1995): each digit's permutation is named by a hash of the digits before it.
  void scramble(const Radix radix, uint32_t first, uint32_t second) {
    const int lanes = lanes_, live = live_;
    alignas(64) uint32_t hashes[kMaxLanes];
    for (int lane = 0; lane < lanes; lane += kWords) storeWords(splatWord(first), hashes + lane);
    for (int k = 0; k < live; k++) {
      for (int lane = 0; lane < lanes; lane += kWords) {
        const Words hash = loadWords(hashes + lane), plain = digit(k, lane);
        setDigit(k, lane, radix.permute(plain, hash));
        storeWords(mix((hash ^ second) + plain * kGolden), hashes + lane);
      }
    }
    for (int k = live; k < length_; k++) {
      for (int lane = 0; lane < lanes; lane += kWords) {
        const Words hash = loadWords(hashes + lane);
        setDigit(k, lane, below(hash, radix.base));
        storeWords(mix(hash ^ second), hashes + lane);
      }
    }
    live_ = length_;
  }

  void assemble(double base, double cells, double shift, double* row) const {
    const double inCell = plan_.centred ? 0.5 : 0;
    const int lanes = lanes_, live = live_;
    double unit = 1;
    for (int k = live; k < length_; k++) unit *= base;
    for (int lane = 0; lane < lanes; lane += kWidth) {
      Vec cell = splat(0);
      for (int k = 0; k < live; k++) {
        HalfWords half;
        std::memcpy(&half, digits_[k] + lane, sizeof half);
        cell = mulAdd(cell, splat(base), toDoubles(half));
      }
      cell = mulAdd(cell, splat(unit), splat(shift + inCell));
      store(ifLess(cell, splat(cells), cell, cell - cells) / cells, row + lane);
    }
  }

  // The most significant digit is first. Those from `live_` to `length_` are zero, and not stored.
  alignas(64) uint32_t digits_[32][kMaxLanes];
  int live_ = 0, length_ = 0;
};
