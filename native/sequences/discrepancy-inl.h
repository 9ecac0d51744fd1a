// The double sum of a discrepancy, as PairSumsWork in lib/core/core.ts defines it, for one block of
// points. Each lane is a point of the block.
inline void pairSums(const PairKernel& kernel, size_t first, double* out) {
  const size_t dimension = kernel.dimension, end = std::min(first + kPairBlock, kernel.count);
  const Buffer<double> own(2 * dimension * kTileLanes);
  for (size_t start = first; start < end; start += kTileLanes) {
    const size_t lanes = std::min<size_t>(kTileLanes, end - start);
    for (size_t lane = 0; lane < lanes; lane++) {
      for (size_t j = 0; j < dimension; j++) {
        own[2 * j * kTileLanes + lane] = kernel.points[(start + lane) * dimension + j];
        own[(2 * j + 1) * kTileLanes + lane] = kernel.terms[(start + lane) * dimension + j];
      }
    }
    Tile sum(0), lost(0);
    for (size_t other = 0; other < end; other++) {
      const double* point = &kernel.points[other * dimension];
      const double* terms = &kernel.terms[other * dimension];
      Tile product(other < first ? 2 : 1);
      for (size_t j = 0; j < dimension; j++) {
        const double* at = &own[2 * j * kTileLanes];
        const Tile gap = abs(Tile::at(at) - point[j]);
        const Tile slope = mulAdd(gap, kernel.quadratic, kernel.linear);
        product = product * mulAdd(gap, slope, Tile::at(at + kTileLanes) + terms[j]);
      }
      // Kahan's sum: a discrepancy is the small difference of large terms.
      const Tile term = product - lost, total = sum + term;
      lost = (total - sum) - term;
      sum = total;
    }
    double sums[kTileLanes];
    sum.storeTo(sums);
    std::copy_n(sums, lanes, out + start);
  }
}
