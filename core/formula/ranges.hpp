#pragma once

#include "core/formula/interval.hpp"

namespace salvage {

/// What is known of formulas while their variables stay in one box.
class Ranges {
 public:
  /// A variable that the box lacks may take any value.
  explicit Ranges(Box box) : box_(std::move(box)) {}

  Interval of(const Expr& formula);

  /// The formula without the conditions, signs and absolute values that the box decides.
  Expr simplify(const Expr& formula);

 private:
  Expr decided(const Expr& formula);
  [[nodiscard]] Axis axis_of(const Expr& variable) const {
    return variable.index() < box_.size() ? box_[variable.index()] : Axis{};
  }

  Box box_;
  ByDigest<Interval> ranges_;
  ByDigest<Expr> simplified_;
};

}  // namespace salvage
