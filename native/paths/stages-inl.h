// The linear maps that turn a block of normals into a block of paths, in place.
#include "paths/chirp-inl.h"

inline void applyRecurrence(const Stage& stage, Rows rows, int lanes) {
  const int32_t* index = stage.indices.data();
  const double* weight = stage.weights.data();
  for (int step = stage.size; step > 0; step--, index += 3, weight += 3) {
    double* target = rows[index[0]];
    const double *left = rows[index[1]], *right = rows[index[2]];
    const double own = weight[0], fromLeft = weight[1], fromRight = weight[2];
    for (int lane = 0; lane < lanes; lane += kTileLanes) {
      const Tile sum = mulAdd(Tile::at(right + lane), fromRight, Tile::at(target + lane) * own);
      mulAdd(Tile::at(left + lane), fromLeft, sum).storeTo(target + lane);
    }
  }
}

inline void applyDense(const Stage& stage, Rows rows, int lanes, double* scratch) {
  const int length = stage.length;
  const Matrix matrix{stage.weights.data(), length, length, length};
  const Rows copy{scratch, static_cast<size_t>(lanes)}, product = copy.from(length);
  if (stage.indices.empty()) {
    for (int i = 0; i < length; i++) copyRow(rows[i], copy[i], lanes);
    return multiplyRows(matrix, copy, rows, lanes, false);
  }
  for (int i = 0; i < length; i++) copyRow(rows[stage.indices[i]], copy[i], lanes);
  multiplyRows(matrix, copy, product, lanes, false);
  for (int i = 0; i < length; i++) copyRow(product[i], rows[stage.indices[i]], lanes);
}

inline void applyLowRank(const Stage& stage, Rows rows, int lanes, double* scratch) {
  const int rank = stage.size, length = stage.length;
  const double *gather = stage.weights.data(), *spread = gather + size_t{1} * rank * length;
  const Rows coordinates{scratch, static_cast<size_t>(lanes)};
  multiplyRows({gather, rank, length, length}, rows, coordinates, lanes, false);
  multiplyRows({spread, length, rank, rank}, coordinates, rows, lanes, true);
}

// The doubles of scratch memory that a stage needs.
inline size_t scratchOf(const Stage& stage, size_t lanes) {
  switch (stage.kind) {
    case StageKind::kDense:
      return (stage.length + stage.indices.size()) * lanes;
    case StageKind::kLowRank:
      return stage.size * lanes;
    case StageKind::kChirp:
      return size_t{2} * kWidth * stage.size;
    default:
      return 0;
  }
}

inline void applyStage(const Stage& stage, Rows block, int lanes, double* scratch) {
  for (int copy = 0; copy < stage.copies; copy++) {
    const Rows rows{block[size_t{1} * copy * stage.copyStride], block.stride * stage.stride};
    switch (stage.kind) {
      case StageKind::kRecurrence:
        applyRecurrence(stage, rows, lanes);
        break;
      case StageKind::kDense:
        applyDense(stage, rows, lanes, scratch);
        break;
      case StageKind::kLowRank:
        applyLowRank(stage, rows, lanes, scratch);
        break;
      case StageKind::kChirp:
        applyChirp(stage, rows, lanes, scratch);
        break;
    }
  }
}
