// Every point set, and the choice among them. Each file builds on those above it.
// clang-format off
#include "sequences/threefry-inl.h"
#include "sequences/hash-inl.h"
#include "sequences/order-inl.h"
#include "sequences/radix-inl.h"
#include "sequences/digital-inl.h"
#include "sequences/latin-inl.h"
#include "sequences/lattice-inl.h"
#include "sequences/random-inl.h"
#include "sequences/sobol-inl.h"
#include "sequences/sobol-points-inl.h"
// clang-format on

inline std::unique_ptr<PointSource> makeSource(const SequencePlan& plan, int lanes) {
  using Source = std::unique_ptr<PointSource>;
  switch (plan.kind) {
    case SequenceKind::kSobol:
      return Source(new SobolSource(plan, lanes));
    case SequenceKind::kRandom:
      return Source(new RandomSource(plan, lanes));
    case SequenceKind::kLattice:
      return Source(new LatticeSource(plan, lanes));
    case SequenceKind::kLatinHypercube:
      return Source(new LatinSource(plan, lanes));
    default:
      return Source(new DigitalSource(plan, lanes));
  }
}
