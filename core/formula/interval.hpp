#pragma once

#include "core/formula/expr.hpp"

namespace salvage {

/// A range that is sure to hold every value of a formula over a box, rounding included. Arithmetic
/// rounds outwards, and results of the C library are widened by more than its documented error.
///
/// Boost's intervals switch the CPU's rounding mode, throw outside a function's domain and lack the
/// special functions, so we have our own.
struct Interval {
  double lo = -infinity, hi = infinity;
  bool partial = false;  ///< the formula may also be NaN somewhere in the box

  static Interval point(double x) {
    return std::isnan(x) ? Interval{-infinity, infinity, true} : Interval{x, x};
  }
  [[nodiscard]] bool is_point() const { return lo == hi && !partial; }
  [[nodiscard]] bool is_zero() const { return lo == 0 && hi == 0; }
  [[nodiscard]] bool holds(double x) const { return lo <= x && x <= hi; }
  [[nodiscard]] double magnitude() const { return std::max(-lo, hi); }
  [[nodiscard]] double width() const { return lo == hi ? 0 : hi - lo; }
  /// As a condition: whether it is surely true, or surely false.
  [[nodiscard]] bool surely() const { return !holds(0); }
  [[nodiscard]] bool never() const { return is_zero() && !partial; }
};

Interval operator+(const Interval& a, const Interval& b);
Interval operator-(const Interval& a);
Interval operator*(const Interval& a, const Interval& b);
Interval operator/(const Interval& a, const Interval& b);
inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }
Interval hull(const Interval& a, const Interval& b);

/// The range of one operation.
Interval enclose(Op op, const Interval& a, const Interval& b = {}, const Interval& c = {});

/// The range of a formula's last operation, given those of its arguments.
Interval enclose(const Expr& node, const std::array<Interval, 3>& args);

/// The ranges of its partial derivatives: the whole line where it may jump.
std::array<Interval, 3> partials(const Expr& node, const std::array<Interval, 3>& args,
                                 const Interval& value);

/// The values that one variable takes.
struct Axis {
  double lower = -infinity, upper = infinity;
  bool integer = false;
  [[nodiscard]] Interval range() const { return {lower, upper}; }
};
using Box = std::vector<Axis>;

class Fields;
/// A box as a member of a finding.
void box_field(Fields& field, const std::string& name, Box& box);

}  // namespace salvage
