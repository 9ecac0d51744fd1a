// Latin supercube sampling (Owen, 1998): each group of dimensions takes the points in a random
// order of its own.
//
// An index stays within its shell. A design of n points has the one shell [0, n). Otherwise the
// shells are [b^k, b^(k+1)), so that every power of the base is a complete design. A nested
// scramble of the index would do that too, but it keeps neighbours together in every group, which
// doubles the variance of the main interactions.
class RunOrder {
 public:
  RunOrder(const SequencePlan& plan, int lanes)
      : supercube_(plan.supercube), lanes_(lanes), keys_(groupsOf(plan), kOrderPair) {}

  void seek(const uint32_t (&key)[2], uint32_t first) {
    keys_.seek(key);
    const uint64_t points = supercube_.points;
    uint64_t start = 0, end = points ? points : 1;
    ragged_ = false;
    for (int lane = 0; lane < lanes_; lane++) {
      // A block may reach past the end of a design.
      const uint64_t index = points ? std::min<uint64_t>(first + lane, points - 1) : first + lane;
      while (index >= end) start = end, end = std::min(end * supercube_.base, kPeriod);
      const uint32_t last = end - start - 1;
      const int bits = last ? 32 - __builtin_clz(last) : 0;
      starts_[lane] = start, places_[lane] = index - start, lasts_[lane] = last;
      masks_[lane] = (uint64_t{1} << bits) - 1, halves_[lane] = (bits + 1) / 2;
      ragged_ |= last != masks_[lane];
    }
    first_ = first, largest_ = std::max<uint32_t>(end - 1, first + lanes_ - 1), group_ = -1;
  }

  // No index of this block is larger.
  uint32_t largest() const { return largest_; }

  // The block's indices for a dimension. The first group keeps its order.
  const uint32_t* indicesFor(int dimension) {
    const int group = dimension / supercube_.group;
    if (group == group_) return indices_;
    if (group > 0) return shuffled(group);
    for (int lane = 0; lane < lanes_; lane += kWords) {
      storeWords(countFrom(first_ + lane), indices_ + lane);
    }
    group_ = 0;
    return indices_;
  }

  // A keyed bijection of the shell's bits, repeated until it lands inside (Black and Rogaway,
  // 2002).
  const uint32_t* shuffled(int group) {
    const uint32_t key = keys_.first(group), multiplier = keys_.second(group);
    for (int lane = 0; lane < lanes_; lane += kWords) {
      const Words mask = loadWords(masks_ + lane), half = loadWords(halves_ + lane);
      const Words last = loadWords(lasts_ + lane), start = loadWords(starts_ + lane);
      // Under one addend, small shells would be shuffled alike.
      const Words addend = mix(start + key);
      Words x = permuteBits(loadWords(places_ + lane), mask, half, addend, multiplier);
      while (ragged_ && anySet((Words)(x > last))) {
        x = x > last ? permuteBits(x, mask, half, addend, multiplier) : x;
      }
      storeWords(x + start, indices_ + lane);
    }
    group_ = group;
    return indices_;
  }

 private:
  static size_t groupsOf(const SequencePlan& plan) {
    return plan.dimension / plan.supercube.group + 1;
  }

  static QP_INLINE Words permuteBits(Words x, Words mask, Words half, Words addend,
                                     uint32_t multiplier) {
    QP_UNROLL
    for (int round = 0; round < 4; round++) {
      x = (x + addend) * (multiplier | 1) & mask;
      x ^= x >> half;
      addend = addend >> 8 | addend << 24, multiplier = multiplier >> 8 | multiplier << 24;
    }
    return x;
  }

  const Supercube supercube_;
  const int lanes_;
  Keys keys_;
  uint32_t starts_[kMaxLanes], places_[kMaxLanes], lasts_[kMaxLanes], masks_[kMaxLanes],
      halves_[kMaxLanes], indices_[kMaxLanes];
  uint32_t first_ = 0, largest_ = 0;
  int group_ = -1;
  bool ragged_ = false;
};

// What the point sets that are computed from each index have in common.
class IndexedSource : public PointSource {
 public:
  IndexedSource(const SequencePlan& plan, int lanes)
      : plan_(plan), lanes_(lanes), keys_(plan.dimension, 0), order_(plan, lanes) {}

  void seek(uint32_t replicate, uint32_t first) override {
    uint32_t key[2];
    replicateKey(plan_, replicate, key);
    keys_.seek(key);
    order_.seek(key, first);
  }

 protected:
  const SequencePlan& plan_;
  const int lanes_;
  Keys keys_;
  RunOrder order_;
};
