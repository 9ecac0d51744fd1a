#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace quasipath {

// Points first, ..., first + count - 1 of one replicate.
struct Range {
  uint32_t replicate = 0;
  uint64_t first = 0, count = 0;
};

// Walks the aligned blocks that cover a range. Lanes [from, to) of the current block lie inside it.
class BlockCursor {
 public:
  BlockCursor(const Range& range, int lanes)
      : range_(range), lanes_(lanes), next_(range.first - range.first % lanes) {}

  bool next() {
    const uint64_t end = range_.first + range_.count;
    if (next_ >= end) return false;
    first = static_cast<uint32_t>(next_);
    from = static_cast<int>(std::max(range_.first, next_) - next_);
    to = static_cast<int>(std::min<uint64_t>(end - next_, lanes_));
    next_ += lanes_;
    return true;
  }

  // The place of a lane's point within the range.
  size_t position(int lane) const { return uint64_t{first} + lane - range_.first; }

  uint32_t first = 0;
  int from = 0, to = 0;

 private:
  const Range range_;
  const int lanes_;
  uint64_t next_;
};

}  // namespace quasipath
