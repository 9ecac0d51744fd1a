#pragma once

#include <cstdint>
#include <vector>

namespace quasipath {

enum class StageKind { kRecurrence, kDense, kLowRank, kChirp };

// Mirrors Stage in lib/core/plan.ts, which documents the fields.
struct Stage {
  StageKind kind = StageKind::kRecurrence;
  int length = 0, stride = 1, copies = 1, copyStride = 0;
  int size = 0;
  std::vector<int32_t> indices;
  std::vector<double> weights;
};

void check(const Stage& stage, int pathRows);

}  // namespace quasipath
