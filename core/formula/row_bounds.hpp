#pragma once

#include "core/formula/interval.hpp"

namespace salvage {

/// What interval arithmetic shows of a sum over rows.
struct SumBounds {
  /// Each has all that those before it have.
  enum class Extent : std::uint8_t { range, slopes, rounding };

  Interval range{};
  bool has_corner = false;
  std::vector<Interval> slopes{};  ///< one per input
  double rounding = 0;             ///< for exact inputs, to first order
};

/// The variables of `body` are the inputs, and then the columns.
SumBounds bounds_of_sum(const Expr& body, std::span<const Interval> inputs,
                        const std::vector<Expr>& columns, SumBounds::Extent extent);

}  // namespace salvage
