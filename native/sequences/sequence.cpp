#include "sequences/sequence.h"

#include "runtime/require.h"

namespace quasipath {

void check(const SequencePlan& plan) {
  if (plan.kind == SequenceKind::kSobol) {
    require(plan.table.size() == size_t{32} * plan.dimension, "32 direction numbers a dimension");
  }
}

}  // namespace quasipath
