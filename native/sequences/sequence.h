#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace quasipath {

enum class SequenceKind {
  kSobol,
  kRandom,
  kLattice,
  kFaure,
  kGeneralizedFaure,
  kHalton,
  kLatinHypercube
};
enum class Randomization {
  kNone,
  kOwen,
  kLinear,
  kDigitalShift,
  kShift,
  kDigitPermutation,
  kPermutationPerDimension,
  kPermutationPerDigit
};

constexpr int kMaxDimension = 1 << 20;
constexpr uint64_t kPeriod = uint64_t{1} << 32;
// Products of two digits, and short sums of those, must fit a signed word.
constexpr uint32_t kMaxBase = (1 << 15) - 1;

struct Supercube {
  int group = kMaxDimension;
  uint32_t base = 2;
  uint64_t points = 0;
};

// Mirrors SequencePlan in lib/core/sequence-plan.ts, which documents the fields.
struct SequencePlan {
  SequenceKind kind = SequenceKind::kRandom;
  Randomization randomization = Randomization::kNone;
  int dimension = 0;
  uint32_t key[2] = {0, 0};
  bool centred = true, tent = false;
  std::vector<uint32_t> table;
  Supercube supercube;
};

void check(const SequencePlan& plan);

// Produces a block of points at a time, one point per lane. Each thread has its own.
class PointSource {
 public:
  virtual ~PointSource() = default;
  // Moves to the block that starts at `first`, a multiple of the number of lanes.
  virtual void seek(uint32_t replicate, uint32_t first) = 0;
  // Writes coordinate j of the block's points to rows[j], for j in [from, to). `from` is even.
  virtual void fill(int from, int to, double* const* rows) = 0;
};

}  // namespace quasipath
