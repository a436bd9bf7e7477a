#pragma once

#include "core/scheme/scheme.hpp"

namespace salvage {

/// Prints draws as they come: the accepted points, or every proposal with its w and its flag.
class DrawWriter {
 public:
  DrawWriter(const Scheme& scheme, bool all, std::string format);

  /// The text of some draws, which it may reorder. Threads can share this.
  [[nodiscard]] std::string rows(const Draws& draws, size_t count) const;
  [[nodiscard]] std::string every_row(const double* const* z, const double* w,
                                      const double* accepted, size_t count) const;
  void print_rows(std::string_view text);
  void finish();

 private:
  const Scheme& scheme_;
  bool all_;
  std::string format_;
  std::string opening_;
  bool has_rows_ = false;
};

}  // namespace salvage
