// Pseudo-random points: coordinates 2p and 2p + 1 of point i are Threefry's words at (i, p).
class RandomSource final : public PointSource {
 public:
  RandomSource(const SequencePlan& plan, int lanes) : plan_(plan), lanes_(lanes) {}

  void seek(uint32_t replicate, uint32_t first) override {
    replicateKey(plan_, replicate, key_);
    first_ = first;
  }

  void fill(int from, int to, double* const* rows) override {
    for (int j = from; j < to; j += 2) {
      for (int lane = 0; lane < lanes_; lane += kWords) {
        const WordPair<Words> words = threefry(key_, countFrom(first_ + lane), splatWord(j / 2));
        storeFractions(words.first, 0.5, rows[j] + lane);
        if (j + 1 < to) storeFractions(words.second, 0.5, rows[j + 1] + lane);
      }
    }
  }

 private:
  const SequencePlan& plan_;
  const int lanes_;
  uint32_t key_[2] = {0, 0};
  uint32_t first_ = 0;
};
