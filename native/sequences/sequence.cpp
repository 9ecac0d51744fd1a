#include "sequences/sequence.h"

#include <algorithm>

#include "runtime/require.h"

namespace quasipath {

void check(const SequencePlan& plan) {
  const size_t own = std::min(plan.dimension, plan.supercube.group);
  switch (plan.kind) {
    case SequenceKind::kRandom:
      return;
    case SequenceKind::kSobol:
      return require(plan.table.size() == 32 * own, "32 direction numbers a dimension");
    case SequenceKind::kLattice:
      return require(plan.table.size() == own, "a component for each dimension");
    case SequenceKind::kLatinHypercube:
      return require(plan.supercube.group == 1, "groups of one dimension");
    case SequenceKind::kFaure:
    case SequenceKind::kGeneralizedFaure:
    case SequenceKind::kHalton:
      require(plan.table.size() == own, "a base for each dimension");
      for (const uint32_t base : plan.table) require(base >= 2 && base <= kMaxBase, "small bases");
  }
}

}  // namespace quasipath
