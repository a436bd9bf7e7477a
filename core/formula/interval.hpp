#pragma once

#include "core/formula/expr.hpp"
#include "core/formula/outward.hpp"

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

inline Interval reciprocal(const Interval& a) {
  if (a.is_zero() || (a.lo < 0 && a.hi > 0)) return {-infinity, infinity, a.partial};
  return {a.hi == 0 ? -infinity : -outward::reciprocal_up(-a.hi),
          a.lo == 0 ? infinity : outward::reciprocal_up(a.lo), a.partial};
}

inline Interval operator+(const Interval& a, const Interval& b) {
  return {-outward::add_up(-a.lo, -b.lo), outward::add_up(a.hi, b.hi), a.partial || b.partial};
}

inline Interval operator-(const Interval& a) { return {-a.hi, -a.lo, a.partial}; }

inline Interval operator*(const Interval& a, const Interval& b) {
  const bool partial = a.partial || b.partial;
  if (a.lo >= 0) {
    return {outward::multiply_down(b.lo < 0 ? a.hi : a.lo, b.lo),
            outward::multiply_up(b.hi < 0 ? a.lo : a.hi, b.hi), partial};
  }
  if (a.hi <= 0) return -(-a * b);
  return {std::min(outward::multiply_down(a.lo, b.hi), outward::multiply_down(a.hi, b.lo)),
          std::max(outward::multiply_up(a.lo, b.lo), outward::multiply_up(a.hi, b.hi)), partial};
}

inline Interval operator/(const Interval& a, const Interval& b) {
  if (a.is_point() && b.is_point() && std::isnormal(a.lo / b.lo) &&
      std::fma(a.lo / b.lo, b.lo, -a.lo) == 0 && std::abs(a.lo) > 1e-290) {
    return Interval::point(a.lo / b.lo);
  }
  return a * reciprocal(b);
}

inline Interval absolute(const Interval& a) {
  return {std::max(0.0, std::max(a.lo, -a.hi)), a.magnitude()};
}

inline Interval squared(const Interval& a) {
  const Interval size = absolute(a);
  return {outward::multiply_down(size.lo, size.lo), outward::multiply_up(size.hi, size.hi),
          a.partial};
}

inline Interval hull(const Interval& a, const Interval& b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi), a.partial || b.partial};
}

inline Interval operator-(const Interval& a, const Interval& b) { return a + -b; }

inline Interval clipped(const Interval& a, double lo, double hi) {
  return {std::max(a.lo, lo), std::min(a.hi, hi), a.partial};
}

/// The range of a library function that is within a few ulps, given its values at both ends.
Interval between(double a, double b, double ulps = 2);

inline constexpr Interval undefined{-infinity, infinity, true};

/// The range of digamma(a + step) - digamma(a), for a step of at least 0.
Interval log_rising_slope(const Interval& a, const Interval& step);

/// The range of one operation.
Interval enclose(Op op, const Interval& a, const Interval& b = {}, const Interval& c = {});

/// The range of a formula's last operation, given those of its arguments.
Interval enclose(const Expr& node, const std::array<Interval, 3>& args);

/// The ranges of its partial derivatives: the whole line where it may jump.
std::array<Interval, 3> partials(const Expr& node, const std::array<Interval, 3>& args,
                                 const Interval& value);

/// The same for an operation that is no primitive.
std::array<Interval, 3> partials(Op op, const Interval& a, const Interval& b,
                                 const Interval& value);

/// Whether that operation may have a kink or a jump there.
bool has_corner(const Expr& node, const std::array<Interval, 3>& args, const Interval& value);

/// Whether it hands on no rounding: a condition that rounding flips moves an edge by one double.
inline bool is_exact(const Expr& node) {
  return node.is_condition() || node.op() == Op::sign || node.op() == Op::floor;
}

/// A bound on the error with which the kernels round it.
double own_rounding(const Expr& node, const std::array<Interval, 3>& args, const Interval& value);

/// The values that one variable takes.
struct Axis {
  double lower = -infinity, upper = infinity;
  bool integer = false;
  [[nodiscard]] Interval range() const { return {lower, upper}; }
  [[nodiscard]] bool is_bounded() const { return std::isfinite(upper - lower); }
  /// Its length, or how many integers it holds.
  [[nodiscard]] double measure() const { return upper - lower + (integer ? 1 : 0); }
};
using Box = std::vector<Axis>;

/// The double next to one edge of an axis, on the side of the other; beside 0, the first normal
/// one.
inline double just_inside(double edge, double other) {
  return edge == 0 ? std::copysign(std::numeric_limits<double>::min(), other)
                   : std::nextafter(edge, other);
}

class Fields;
/// A box as a member of a finding.
void box_field(Fields& field, const std::string& name, Box& box);

}  // namespace salvage
