// The hot loop: one block of paths goes from integers to payoff while it is in cache.

// Narrow blocks keep long paths in cache; wide ones spread the cost of dispatching an instruction.
// The choice changes no result.
inline int chooseLanes(const Plan& plan, uint64_t longestRange) {
  const size_t rows = plan.program.rows, instructions = plan.program.code.size() / kCodeWidth;
  const size_t budget = (instructions > rows / 2 ? 256 : 24) * size_t{1024};
  int lanes = std::max(16, kTileLanes);
  while (lanes < 128 && uint64_t(lanes) < longestRange &&
         2 * lanes * rows * sizeof(double) <= budget) {
    lanes *= 2;
  }
  // A program that is larger than its block comes from memory anew for each one.
  const size_t code =
      instructions * (kCodeWidth * sizeof(int32_t) + kConstantWidth * sizeof(double));
  while (lanes < 64 && uint64_t(lanes) < longestRange && lanes * rows * sizeof(double) < code) {
    lanes *= 2;
  }
  return lanes;
}

class BlockSimulator final : public Simulator {
 public:
  BlockSimulator(const Plan& plan, int lanes)
      : plan_(plan),
        lanes_(lanes),
        source_(makeSource(plan.sequence, lanes)),
        memory_(size_t{1} * plan.program.rows * lanes),
        block_{memory_.data(), static_cast<size_t>(lanes)},
        scratch_(scratchSize(plan, lanes)),
        inputs_(plan.inputs.size()),
        totals_(2 * kWidth * plan.program.outputs.size()) {
    std::vector<char> supplied(plan.pathRows);
    for (size_t j = 0; j < plan.inputs.size(); j++) {
      inputs_[j] = block_[plan.inputs[j]];
      supplied[plan.inputs[j]] = true;
    }
    for (int row = 0; row < plan.pathRows; row++) {
      if (!supplied[row]) unsupplied_.push_back(row);
    }
  }

  void sum(const Range& range, double* out) override {
    const size_t outputs = plan_.program.outputs.size();
    std::memset(totals_.data(), 0, 2 * kWidth * outputs * sizeof(double));
    for (BlockCursor block(range, lanes_); block.next();) {
      drawNormals(range.replicate, block.first);
      buildPaths();
      for (int side = 0; side <= int{plan_.antithetic}; side++) {
        evaluate(side);
        for (size_t i = 0; i < outputs; i++) accumulate(i, block);
      }
    }
    for (size_t i = 0; i < outputs; i++) {
      const double* total = &totals_[2 * kWidth * i];
      double high = 0, low = 0;
      for (int lane = 0; lane < kWidth; lane++) {
        addExactly(total[lane], high, low);
        low += total[kWidth + lane];
      }
      out[2 * i] = high, out[2 * i + 1] = low;
    }
  }

  void sample(const Range& range, const double* normals, double* out) override {
    const size_t outputs = plan_.program.outputs.size();
    for (BlockCursor block(range, lanes_); block.next();) {
      if (normals) {
        copyNormals(normals, block);
      } else {
        drawNormals(range.replicate, block.first);
      }
      buildPaths();
      for (int side = 0; side <= int{plan_.antithetic}; side++) {
        evaluate(side);
        for (int lane = block.from; lane < block.to; lane++) {
          double* values = out + block.position(lane) * outputs;
          for (size_t i = 0; i < outputs; i++) {
            const double value = block_[plan_.program.outputs[i]][lane];
            values[i] = side == 0 ? value : 0.5 * (values[i] + value);
          }
        }
      }
    }
  }

 private:
  static size_t scratchSize(const Plan& plan, int lanes) {
    size_t size = scratchOf(plan.program, lanes);
    for (const Stage& stage : plan.stages) size = std::max(size, scratchOf(stage, lanes));
    return size;
  }

  // Knuth's two-sum: `low` collects what rounding takes from `high`. A total is then the same
  // however its range was split.
  template <class T>
  static QP_INLINE void addExactly(T value, T& high, T& low) {
    const T sum = high + value, taken = sum - high;
    low += (high - (sum - taken)) + (value - taken);
    high = sum;
  }

  void drawNormals(uint32_t replicate, uint32_t first) {
    const int dimension = plan_.sequence.dimension, batch = kNormalBatch / lanes_;
    source_->seek(replicate, first);
    for (int from = 0; from < dimension; from += batch) {
      const int count = std::min(batch, dimension - from);
      source_->fill(from, from + count, inputs_.data());
      toNormals(memory_.data(), &inputs_[from], count, lanes_);
    }
  }

  void copyNormals(const double* normals, const BlockCursor& block) {
    const size_t dimension = plan_.inputs.size();
    for (int lane = block.from; lane < block.to; lane++) {
      const double* point = normals + block.position(lane) * dimension;
      for (size_t j = 0; j < dimension; j++) inputs_[j][lane] = point[j];
    }
  }

  void buildPaths() {
    for (const int row : unsupplied_) std::memset(block_[row], 0, lanes_ * sizeof(double));
    for (const Stage& stage : plan_.stages) applyStage(stage, block_, lanes_, scratch_.data());
  }

  // The path is linear in the normals, so its antithetic twin is its negative.
  void evaluate(int side) {
    if (side == 1) {
      double *at = block_[0], *end = block_[plan_.pathRows];
      for (; at != end; at += kWidth) store(-load(at), at);
    }
    runProgram(plan_.program, block_, lanes_, scratch_.data());
  }

  void accumulate(size_t output, const BlockCursor& block) {
    const double* values = block_[plan_.program.outputs[output]];
    double inside[128];
    if (block.to - block.from < lanes_) {
      for (int i = 0; i < lanes_; i++) inside[i] = i >= block.from && i < block.to ? values[i] : 0;
      values = inside;
    }
    double* total = &totals_[2 * kWidth * output];
    Vec high = load(total), low = load(total + kWidth);
    for (int lane = 0; lane < lanes_; lane += kWidth) addExactly(load(values + lane), high, low);
    store(high, total);
    store(low, total + kWidth);
  }

  const Plan& plan_;
  const int lanes_;
  const std::unique_ptr<PointSource> source_;
  const Buffer<double> memory_;
  const Rows block_;
  const Buffer<double> scratch_;
  const Buffer<double*> inputs_;
  const Buffer<double> totals_;
  std::vector<int> unsupplied_;
};

inline Simulator* newSimulator(const Plan& plan, uint64_t longestRange) {
  return new BlockSimulator(plan, chooseLanes(plan, longestRange));
}
