#pragma once

#include "core/formula/interval.hpp"
#include "core/geometry/square.hpp"

namespace salvage {

/// Coordinates y in which a target may be nearer to a normal. Each is a function of one x.
struct Warp {
  /// Those that a logarithm or a logit takes away; none on an axis that keeps its own.
  Box limits;
  /// On an axis with no limits, x = centre + scale sinh(y) draws in heavy tails; a scale of 0 does
  /// not.
  Location centres, scales;

  /// One that stretches no axis.
  explicit Warp(Box of_logs = {})
      : limits(std::move(of_logs)), centres(limits.size()), scales(limits.size()) {}

  [[nodiscard]] bool is_plain(size_t axis) const {
    return std::isinf(limits[axis].lower) && std::isinf(limits[axis].upper) && scales[axis] == 0;
  }

  /// The other coordinates as formulas, and after them the log of dx/dy.
  [[nodiscard]] std::vector<Expr> to_x(const std::vector<Expr>& y) const;
  [[nodiscard]] std::vector<Expr> to_y(const std::vector<Expr>& x) const;

  void fields(Fields& field);
};

}  // namespace salvage
