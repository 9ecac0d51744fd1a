#include "binding/read.h"
#include "runtime/require.h"

namespace quasipath {

SequencePlan readSequence(const Fields& fields) {
  SequencePlan plan;
  plan.kind = fields.choice<SequenceKind>(
      "kind",
      {"sobol", "random", "lattice", "faure", "generalized-faure", "halton", "latin-hypercube"});
  plan.randomization = fields.choice<Randomization>(
      "randomization", {"none", "owen", "linear", "digital-shift", "shift", "digit-permutation",
                        "permutation-per-dimension", "permutation-per-digit"});
  plan.dimension = fields.integer("dimension", 0, kMaxDimension);
  const std::vector<uint32_t> key = fields.words("key");
  require(key.size() == 2, "a key of two words");
  plan.key[0] = key[0], plan.key[1] = key[1];
  plan.centred = fields.flag("centred");
  plan.table = fields.words("table");
  plan.tent = fields.has("tent") && fields.flag("tent");
  if (fields.has("supercube")) {
    const Fields supercube = fields.object("supercube");
    plan.supercube.group = supercube.integer("group", 1, kMaxDimension);
    plan.supercube.base = supercube.integer("base", 2, kMaxBase);
    plan.supercube.points = supercube.integer("points", 0, kPeriod);
  }
  check(plan);
  return plan;
}

}  // namespace quasipath
