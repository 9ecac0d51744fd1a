#pragma once

#include <cstddef>
#include <vector>

namespace quasipath {

constexpr size_t kPairBlock = 32;

// Mirrors PairSumsWork in lib/core/core.ts, which documents the fields.
struct PairKernel {
  size_t count = 0, dimension = 0;
  std::vector<double> points, terms;
  double linear = 0, quadratic = 0;
};

}  // namespace quasipath
