// Latin hypercube sampling (McKay, Beckman and Conover, 1979). Each dimension has its own run
// order. Without a fixed size, that order is applied to a scrambled van der Corput sequence, so
// that the first 2^m points are a Latin hypercube for every m.
class LatinSource final : public IndexedSource {
 public:
  LatinSource(const SequencePlan& plan, int lanes) : IndexedSource(plan, lanes) {}

  void fill(int from, int to, double* const* rows) override {
    for (int j = from; j < to; j++) {
      const uint32_t* indices = order_.shuffled(j);
      if (plan_.supercube.points) {
        fillStrata(indices, keys_.first(j), keys_.second(j), rows[j]);
        continue;
      }
      for (int lane = 0; lane < lanes_; lane += kWords) {
        const Words x = scrambleNested(loadWords(indices + lane), keys_.first(j), keys_.second(j));
        storeFractions(reverseBits(x), 0.5, rows[j] + lane);
      }
    }
  }

 private:
  // Turning the strata by a uniform amount makes each point uniform, whatever the shuffle's flaws.
  void fillStrata(const uint32_t* indices, uint32_t turnKey, uint32_t key, double* row) const {
    const double points = plan_.supercube.points, turn = std::floor(turnKey * 0x1p-32 * points);
    for (int lane = 0; lane < lanes_; lane += kWords) {
      const Words index = loadWords(indices + lane);
      double strata[kWords], within[kWords];
      storeFractions(index, 0, strata);
      storeFractions(mix(mix(index ^ turnKey) + key), 0.5, within);
      for (int i = 0; i < kWords; i += kWidth) {
        const Vec turned = load(strata + i) * 0x1p32 + turn;
        const Vec stratum = ifLess(turned, splat(points), turned, turned - points);
        store(minFast((stratum + load(within + i)) / points, splat(1 - 0x1p-53)), row + lane + i);
      }
    }
  }
};
