#include "binding/read.h"
#include "runtime/require.h"

namespace quasipath {

SequencePlan readSequence(const Fields& fields) {
  SequencePlan plan;
  plan.kind = fields.choice<SequenceKind>("kind", {"sobol", "random"});
  plan.randomization =
      fields.choice<Randomization>("randomization", {"none", "owen", "linear", "digital-shift"});
  plan.dimension = fields.integer("dimension", 0, kMaxDimension);
  const std::vector<uint32_t> key = fields.words("key");
  require(key.size() == 2, "a key of two words");
  plan.key[0] = key[0], plan.key[1] = key[1];
  plan.centred = fields.flag("centred");
  plan.table = fields.words("table");
  check(plan);
  return plan;
}

}  // namespace quasipath
