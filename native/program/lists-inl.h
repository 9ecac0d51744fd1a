// The instructions that take a list of rows.

struct ListInstruction {
  const int32_t *terms, *results;
  int termCount, resultCount;
  const double* weights;
};

constexpr int kCombineSlice = 32;

// `affine` holds a slope and an intercept for each term, or is null to take the terms as they are.
QP_INLINE Tile termOf(const double* row, const double* affine, size_t term) {
  const Tile x = Tile::at(row);
  return affine ? exp(mulAdd(x, affine[2 * term], affine[2 * term + 1])) : x;
}

template <bool Exponential>
void combine(const ListInstruction& list, Rows block, int lanes, double* scratch) {
  const double* affine = Exponential ? list.weights : nullptr;
  const double* matrix = list.weights + (Exponential ? size_t{2} * list.termCount : 0);
  if (list.resultCount == 1) {
    for (int lane = 0; lane < lanes; lane += kTileLanes) {
      Tile sum(0.0);
      for (int j = 0; j < list.termCount; j++) {
        sum = mulAdd(termOf(block[list.terms[j]] + lane, affine, j), matrix[j], sum);
      }
      sum.storeTo(block[list.results[0]] + lane);
    }
    return;
  }
  const Rows slice{scratch, static_cast<size_t>(lanes)}, sums = slice.from(kCombineSlice);
  for (int from = 0; from < list.termCount; from += kCombineSlice) {
    const int count = std::min(kCombineSlice, list.termCount - from);
    for (int j = 0; j < count; j++) {
      const double* row = block[list.terms[from + j]];
      for (int lane = 0; lane < lanes; lane += kTileLanes) {
        termOf(row + lane, affine, from + j).storeTo(slice[j] + lane);
      }
    }
    multiplyRows({matrix + from, list.resultCount, count, list.termCount}, slice, sums, lanes,
                 from > 0);
  }
  for (int i = 0; i < list.resultCount; i++) copyRow(sums[i], block[list.results[i]], lanes);
}

// The t in [-bound, bound] at which f(t) = Σ a_j·exp(b_j·t) crosses zero upward, or the end nearer
// to it. Newton's method runs on log(positive terms / negative terms), which is close to linear,
// and falls back on bisection. A lane stops moving once it has converged, so that its root does not
// depend on its neighbours.
inline void findRoot(const ListInstruction& list, double bound, Rows block, int lanes) {
  constexpr double kLastStep = 1e-7;
  for (int lane = 0; lane < lanes; lane += kTileLanes) {
    Tile t(0.0), low(-2 * bound), high(2 * bound), moving(1.0);
    for (int iteration = 0; iteration < 64; iteration++) {
      Tile up(0.0), down(0.0), upSlope(0.0), downSlope(0.0);
      for (int j = 0; j < list.termCount; j++) {
        const double rate = list.weights[j];
        Tile term = Tile::at(block[list.terms[j]] + lane);
        if (iteration > 0 && rate != 0) term = term * exp(t * rate);
        const Tile positive = maxFast(term, 0.0), negative = positive - term;
        up = up + positive, upSlope = mulAdd(positive, rate, upSlope);
        down = down + negative, downSlope = mulAdd(negative, rate, downSlope);
      }
      low = ifLess(up, down, t, low), high = ifLess(up, down, high, t);
      const Tile newton = t - log(up / down) / (upSlope / up - downSlope / down);
      const Tile middle = (low + high) * 0.5;
      Tile next =
          ifLess(low - kLastStep, newton, ifLess(newton, high + kLastStep, newton, middle), middle);
      next = ifLess(0.0, moving, minFast(maxFast(next, -bound), bound), t);
      moving = ifLess(kLastStep, abs(next - t), 1.0, Tile(0.0));
      t = next;
      if (!anyLess(0.0, moving)) break;
    }
    t.storeTo(block[list.results[0]] + lane);
  }
}
