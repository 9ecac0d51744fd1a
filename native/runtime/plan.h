#pragma once

#include <cstdint>
#include <vector>

#include "paths/stage.h"
#include "program/program.h"
#include "sequences/sequence.h"

namespace quasipath {

// Mirrors Plan in lib/core/plan.ts, which documents the fields.
struct Plan {
  SequencePlan sequence;
  int pathRows = 0;
  std::vector<int32_t> inputs;
  std::vector<Stage> stages;
  Program program;
  bool antithetic = false;
};

}  // namespace quasipath
