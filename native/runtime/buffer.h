#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <new>

namespace quasipath {

// Zeroed memory aligned to a cache line, so that no vector straddles two.
template <class T>
class Buffer {
 public:
  explicit Buffer(size_t size)
      : data_(static_cast<T*>(::operator new(size * sizeof(T), kAlignment))) {
    std::memset(static_cast<void*>(data_.get()), 0, size * sizeof(T));
  }

  T* data() const { return data_.get(); }
  T& operator[](size_t i) const { return data_.get()[i]; }

 private:
  static constexpr std::align_val_t kAlignment{64};
  struct Release {
    void operator()(T* data) const { ::operator delete(data, kAlignment); }
  };
  std::unique_ptr<T, Release> data_;
};

}  // namespace quasipath
