// Points of a sequence, or their normals, as a row-major matrix.
inline void samplePoints(const SequencePlan& plan, const Range& range, bool normal, double* out) {
  constexpr int kLanes = 32, kTile = kNormalBatch / kLanes;
  const size_t dimension = plan.dimension;
  const std::unique_ptr<PointSource> source = makeSource(plan, kLanes);
  const Buffer<double> tile(kNormalBatch);
  const Buffer<double*> rows(dimension);
  for (size_t j = 0; j < dimension; j++) rows[j] = &tile[j % kTile * kLanes];

  for (BlockCursor block(range, kLanes); block.next();) {
    source->seek(range.replicate, block.first);
    for (int from = 0; from < plan.dimension; from += kTile) {
      const int count = std::min(kTile, plan.dimension - from);
      source->fill(from, from + count, rows.data());
      if (normal) toNormals(tile.data(), &rows[from], count, kLanes);
      for (int lane = block.from; lane < block.to; lane++) {
        double* point = out + block.position(lane) * dimension + from;
        for (int j = 0; j < count; j++) point[j] = tile[j * kLanes + lane];
      }
    }
  }
}
