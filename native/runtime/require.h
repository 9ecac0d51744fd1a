#pragma once

#include <stdexcept>

namespace quasipath {

// The kernels trust their input, so every length and index passes through here first.
inline void require(bool condition, const char* expectation) {
  if (!condition) throw std::invalid_argument(expectation);
}

}  // namespace quasipath
