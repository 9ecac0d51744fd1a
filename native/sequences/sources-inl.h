// Every point set, and the choice among them.
#include "sequences/threefry-inl.h"

#include "sequences/random-inl.h"
#include "sequences/sobol-inl.h"

inline std::unique_ptr<PointSource> makeSource(const SequencePlan& plan, int lanes) {
  using Source = std::unique_ptr<PointSource>;
  if (plan.kind == SequenceKind::kSobol) return Source(new SobolSource(plan, lanes));
  return Source(new RandomSource(plan, lanes));
}
