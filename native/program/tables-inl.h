// The instructions that look up a table, and their adjoint. A cell is a small whole number, held
// in a double; whatever a row holds, it is masked or clamped before it is used as an index.

// Adding 2^52 leaves a whole number in the low bits.
QP_INLINE Bits wholePart(Vec cell) { return (Bits)(cell + 0x1p52); }

template <int Length>
QP_INLINE void descend(const double* knots, const Tile& x, Bits (&cells)[kTileVectors]) {
  QP_UNROLL
  for (int i = 0; i < kTileVectors; i++) {
    const Bits left = cells[i] + cells[i];
    cells[i] = lookUp<Length>(knots, cells[i]) < x.v[i] ? left + 1 : left;
  }
}

// The cell at some depth of a tree is also the count of the knots above that depth that lie below
// x. Without permutations, comparing with each of these many is quicker than descending.
constexpr int kCountedLeaves = kWidth == 8 ? 1 : 32;

QP_INLINE void countKnots(const double* tree, int width, const Tile& x,
                          Bits (&cells)[kTileVectors]) {
  QP_UNROLL
  for (int i = 0; i < kTileVectors; i++) cells[i] = Bits{};
  for (int node = 1; node < width; node++) {
    QP_UNROLL
    for (int i = 0; i < kTileVectors; i++) cells[i] -= (Bits)(splat(tree[node]) < x.v[i]);
  }
}

inline void findCell(const ListInstruction& list, const double* k, Rows block, int lanes) {
  const int leaves = 1 << static_cast<int>(k[1]);
  const double* tree = list.weights;
#if QP_WIDTH == 4
  const FloatTree top(tree);
  const int depth = std::min(static_cast<int>(k[1]), kFloatDepth);
#endif
  for (int lane = 0; lane < lanes; lane += kTileLanes) {
    const Tile x = mulAdd(Tile::at(block[list.terms[0]] + lane), k[3], k[2]);
    Bits cells[kTileVectors];
    int width = std::min(leaves, kCountedLeaves);
    bool isFound = false;
#if QP_WIDTH == 4
    isFound = true;
    QP_UNROLL
    for (int i = 0; i < kTileVectors; i += 2) isFound &= top.descend(depth, x.v + i, cells + i);
#endif
    if (!isFound) countKnots(tree, width, x, cells);
    for (; width < leaves && width <= kShortTable; width *= 2) {
      descend<kShortTable>(tree + width, x, cells);
    }
    if (width < leaves) descend<32>(tree + width, x, cells), width *= 2;
    if (width < leaves) descend<64>(tree + width, x, cells), width *= 2;
    if (width < leaves) descend<128>(tree + width, x, cells), width *= 2;
    for (; width < leaves; width *= 2) descend<0>(tree + width, x, cells);
    QP_UNROLL
    for (int i = 0; i < kTileVectors; i++) {
      store((Vec)(cells[i] | (Bits)splat(0x1p52)) - 0x1p52,
            block[list.results[0]] + lane + i * kWidth);
    }
  }
}

template <int Length>
void horner(const ListInstruction& list, const double* k, Rows block, int lanes) {
  const size_t length = static_cast<int>(k[0]);
  const double* const last = list.weights + length * static_cast<int>(k[1]);
  for (int lane = 0; lane < lanes; lane += kTileLanes) {
    const Tile x = mulAdd(Tile::at(block[list.terms[1]] + lane), k[3], k[2]);
    const double* table = list.weights;
    Bits cells[kTileVectors];
    Tile sum;
    QP_UNROLL
    for (int i = 0; i < kTileVectors; i++) {
      cells[i] = wholePart(load(block[list.terms[0]] + lane + i * kWidth)) & (length - 1);
      sum.v[i] = lookUp<Length>(table, cells[i]);
    }
    while (table != last) {
      table += length;
      QP_UNROLL
      for (int i = 0; i < kTileVectors; i++) {
        sum.v[i] = mulAdd(sum.v[i], x.v[i], lookUp<Length>(table, cells[i]));
      }
    }
    sum.storeTo(block[list.results[0]] + lane);
  }
}

inline void polynomialInCell(const ListInstruction& list, const double* k, Rows block, int lanes) {
  if constexpr (kWidth == 8) {
    if (k[0] == 16) return horner<16>(list, k, block, lanes);
    if (k[0] == 32) return horner<32>(list, k, block, lanes);
    if (k[0] == 64) return horner<64>(list, k, block, lanes);
    if (k[0] == 128) return horner<128>(list, k, block, lanes);
  }
  horner<0>(list, k, block, lanes);
}

inline void tally(const ListInstruction& list, Rows block, int lanes, double* scratch) {
  const Rows sums{scratch, static_cast<size_t>(lanes)};
  std::memset(scratch, 0, sizeof(double) * list.resultCount * lanes);
  for (int j = 0; j < list.termCount; j += 2) {
    for (int lane = 0; lane < lanes; lane += kWidth) {
      const Vec cell = maxFast(load(block[list.terms[j]] + lane), splat(0));
      const Bits cells = wholePart(minFast(cell, splat(list.resultCount - 1))) & 0xffffffff;
      const Vec amounts = mulAdd(load(block[list.terms[j + 1]] + lane), splat(list.weights[j + 1]),
                                 splat(list.weights[j]));
      QP_UNROLL
      for (int i = 0; i < kWidth; i++) sums[cells[i]][lane + i] += amounts[i];
    }
  }
  for (int i = 0; i < list.resultCount; i++) copyRow(sums[i], block[list.results[i]], lanes);
}
