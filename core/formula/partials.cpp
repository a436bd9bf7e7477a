// How an operation answers to small changes: its derivatives, corners and rounding. With the first,
// the mean value theorem gives enclosures whose excess falls with the square of a box's width.
#include "core/formula/primitive.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

constexpr Interval nil{0, 0};
constexpr Interval one{1, 1};
constexpr Interval two{2, 2};
constexpr Interval jump{};

Interval digamma_range(const Interval& a) {
  if (a.lo <= 0) return jump;
  const double lo = digamma(a.lo);
  const double hi = digamma(a.hi);
  return Interval{lo, hi} + Interval{-1e-14 * (1 + std::abs(lo)), 1e-14 * (1 + std::abs(hi))};
}

Interval second_of(const Expr& node, const std::array<Interval, 3>& args) {
  return node.args().size() > 1 ? args[1] : nil;
}

Interval logistic(const Interval& a) { return one / (one + enclose(Op::exp, -a)); }

Interval derivative(Op op, const Interval& a, const Interval& value) {
  constexpr Interval two_over_root_pi{1.128379167095512, 1.128379167095513};
  switch (op) {
    case Op::negate: return -one;
    case Op::abs: return {a.lo >= 0 ? 1.0 : -1.0, a.lo < 0 && a.hi <= 0 ? -1.0 : 1.0};
    case Op::sqrt: return one / (two * value);
    case Op::exp: return value;
    case Op::expm1: return enclose(Op::exp, a);
    case Op::log: return one / a;
    case Op::log1p: return one / (one + a);
    case Op::sin: return enclose(Op::cos, a);
    case Op::cos: return -enclose(Op::sin, a);
    case Op::tan: return std::isinf(value.hi) ? jump : one + squared(value);
    case Op::atan: return one / (one + squared(a));
    case Op::tanh: return one - squared(value);
    case Op::gamma: return value * digamma_range(a);
    case Op::lgamma: return digamma_range(a);
    case Op::erf: return two_over_root_pi * enclose(Op::exp, -squared(a));
    case Op::erfc: return -derivative(Op::erf, a, value);
    default: return jump;
  }
}

}  // namespace

// It falls with a and rises with the step. Its derivative in the step is trigamma, and that lies
// between 1/t and 1/t + 1/t^2.
Interval log_rising_slope(const Interval& a, const Interval& step) {
  if (a.lo <= 0) return jump;
  const auto at = [&](double x) {
    const Interval t{x, x};
    if (x < 1e6) return digamma_range(t + step) - digamma_range(t);
    return enclose(Op::log1p, step / t) + hull(nil, step / squared(t));
  };
  return {at(a.hi).lo, at(a.lo).hi};
}

bool has_corner(const Expr& node, const std::array<Interval, 3>& args, const Interval& value) {
  const Interval& a = args[0];
  const Interval& b = args[1];
  switch (node.op()) {
    case Op::abs: return a.lo < 0 && a.hi > 0;
    case Op::min:
    case Op::max: return a.hi > b.lo && b.hi > a.lo;
    case Op::floor:
    case Op::sign: return !value.is_point();
    case Op::primitive:
      return node.primitive().has_corner && node.primitive().has_corner(a, second_of(node, args));
    default: return node.is_condition() && !value.is_point();
  }
}

// The documented errors of the vector functions, and of the powers and products that the compiler
// puts in their place.
double own_rounding(const Expr& node, const std::array<Interval, 3>& args, const Interval& value) {
  const double unit = 0x1p-53 * value.magnitude();
  switch (node.op()) {
    case Op::negate:
    case Op::abs:
    case Op::min:
    case Op::max:
    case Op::select: return 0 * unit;
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::sqrt: return unit;
    case Op::pow: return node.arg(1).is(2) ? unit : 16 * unit;
    case Op::log_rising: return 16 * unit;
    case Op::primitive: return node.primitive().rounding(args[0], second_of(node, args), value);
    default: return 4 * unit;
  }
}

std::array<Interval, 3> partials(const Expr& node, const std::array<Interval, 3>& args,
                                 const Interval& value) {
  if (node.op() != Op::primitive || value.is_point() || value.partial)
    return partials(node.op(), args[0], args[1], value);
  const Primitive::Slopes slopes = node.primitive().partials(args[0], second_of(node, args), value);
  return {slopes[0], slopes[1]};
}

std::array<Interval, 3> partials(Op op, const Interval& a, const Interval& b,
                                 const Interval& value) {
  if (value.is_point()) return {nil, nil, nil};
  if (value.partial) return {jump, jump, jump};
  switch (op) {
    case Op::add: return {one, one};
    case Op::subtract: return {one, -one};
    case Op::multiply: return {b, a};
    case Op::divide:
      if (b.holds(0)) return {jump, jump};
      return {one / b, -(value / b)};
    case Op::pow:
      if (b.lo < 0 && a.holds(0)) return {jump, jump};
      if (b.is_point() && b.lo == 2) return {two * a, nil};
      return {b * enclose(Op::pow, a, b - one), b.is_point() ? nil : value * enclose(Op::log, a)};
    case Op::min:
    case Op::max:
      if (a.hi > b.lo && b.hi > a.lo) return {Interval{0, 1}, Interval{0, 1}};
      return (a.hi <= b.lo) == (op == Op::min) ? std::array{one, nil, nil}
                                               : std::array{nil, one, nil};
    case Op::select:
      if (a.surely()) return {nil, one, nil};
      return a.never() ? std::array{nil, nil, one} : std::array{jump, jump, jump};
    case Op::log_add_exp:
      if (a.hi == -infinity) return {nil, one};
      if (b.hi == -infinity) return {one, nil};
      return {a.is_zero() ? nil : logistic(a - b), b.is_zero() ? nil : logistic(b - a)};
    case Op::log_rising: return {log_rising_slope(a, b), nil};
    default: return {derivative(op, a, value)};
  }
}

}  // namespace salvage
