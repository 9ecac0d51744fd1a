// Points of a sequence, or their normals, as a row-major matrix.

// The lower or upper halves of a and b, interleaved.
template <int Half, size_t... I>
QP_INLINE Vec interleave(Vec a, Vec b, std::index_sequence<I...>) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, (Half * kWidth / 2 + I / 2 + I % 2 * kWidth)...);
#else
  return __builtin_shuffle(a, b, Bits{(Half * kWidth / 2 + I / 2 + I % 2 * kWidth)...});
#endif
}

// Transposes kWidth × kWidth values: log2(kWidth) perfect shuffles of the rows.
QP_INLINE void transposeSquare(Rows from, Rows to) {
  constexpr std::make_index_sequence<kWidth> kLanes;
  Pack<kWidth> square;
  QP_UNROLL
  for (int i = 0; i < kWidth; i++) square.v[i] = load(from[i]);
  QP_UNROLL
  for (int size = 1; size < kWidth; size *= 2) {
    const Pack<kWidth> before = square;
    QP_UNROLL
    for (int i = 0; i < kWidth / 2; i++) {
      square.v[2 * i] = interleave<0>(before.v[i], before.v[i + kWidth / 2], kLanes);
      square.v[2 * i + 1] = interleave<1>(before.v[i], before.v[i + kWidth / 2], kLanes);
    }
  }
  QP_UNROLL
  for (int i = 0; i < kWidth; i++) store(square.v[i], to[i]);
}

// to[c][r] = from[r][c].
inline void transpose(Rows from, int rows, int columns, Rows to) {
  const int wholeRows = rows - rows % kWidth, wholeColumns = columns - columns % kWidth;
  for (int c = 0; c < wholeColumns; c += kWidth) {
    for (int r = 0; r < wholeRows; r += kWidth) {
      transposeSquare({from[r] + c, from.stride}, {to[c] + r, to.stride});
    }
  }
  for (int r = 0; r < rows; r++) {
    for (int c = r < wholeRows ? wholeColumns : 0; c < columns; c++) to[c][r] = from[r][c];
  }
}

inline void samplePoints(const SequencePlan& plan, const Range& range, bool normal, double* out) {
  if (!normal && suitsSobolRows(plan)) return writeSobolRows(plan, range, out);
  // A tile of a few dimensions stays in L1 until it is transposed into place.
  constexpr int kTileValues = 2048;
  const size_t dimension = plan.dimension, lanes = range.count > 32 ? 64 : 32;
  const int height = kTileValues / lanes, batch = kNormalBatch / lanes;
  const std::unique_ptr<PointSource> source = makeSource(plan, lanes);
  const Buffer<double> memory(kTileValues);
  const Rows tile{memory.data(), lanes};
  const Buffer<double*> rows(dimension);
  for (size_t j = 0; j < dimension; j++) rows[j] = tile[j % height];

  for (BlockCursor block(range, lanes); block.next();) {
    source->seek(range.replicate, block.first);
    double* const points = out + block.position(block.from) * dimension;
    for (int from = 0; from < plan.dimension; from += height) {
      const int count = std::min(height, plan.dimension - from);
      source->fill(from, from + count, rows.data());
      for (int j = 0; normal && j < count; j += batch) {
        toNormals(tile.data, &rows[from + j], std::min(batch, count - j), lanes);
      }
      transpose({tile.data + block.from, lanes}, count, block.to - block.from,
                {points + from, dimension});
    }
  }
}
