#pragma once

#include "core/simd/lanes.hpp"

namespace salvage {

/// Temporary columns, borrowed for a scope from a per-thread stack that only ever grows: after the
/// first replication nothing is allocated.
class Scratch {
 public:
  explicit Scratch(size_t count, size_t length = batch_size);
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  /// Frees this thread's long columns that are not in use.
  static void release();

  double* operator[](size_t column) const { return pointers_[column]; }
  [[nodiscard]] double* const* data() const { return pointers_; }

 private:
  double* const* pointers_;
  size_t* depth_;
};

}  // namespace salvage
