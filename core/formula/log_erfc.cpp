#include "core/formula/log_erfc.hpp"

#include "core/formula/primitive.hpp"

namespace salvage {
namespace {

template <class Number, class Apply>
Number by_series(const Number& a, const Apply& apply) {
  const Number r = 0.5 / (a * a);
  return apply(Op::log1p, r * (r * (3 + r * (r * (105 - 945 * r) - 15)) - 1)) - a * a -
         apply(Op::log, a) - std::log(pi) / 2;
}

double value_at(double a, double /*unused*/) {
  return a > erfc_series_start ? by_series(a, [](Op op, double x) { return compute(op, x); })
                               : std::log(std::erfc(a));
}

// Minus the slope, which rises. Far out it is 2a + 1/a, less under 1/a^3.
Interval steepness_at(double a, double value) {
  if (a > erfc_series_start) return between(2 * a + (1 - 1 / (a * a)) / a, 2 * a + 1 / a);
  const double hazard = 2 * std::numbers::inv_sqrtpi * std::exp(-a * a - value);
  return between(hazard, hazard, 16 * (1 + std::min(a * a, 1e3)));
}

// While the width times the steepness is less, two terms about the middle are right to 1e-14.
constexpr double narrow_gap = 1e-3;

// The integral of exp(-t^2) is the same over the mirror image, so it is taken where erfc is small.
// The logs of the ends differ by at least high^2 - low^2, which far out is all that is known.
template <class Number, class Apply, class LogErfc>
Number by_ends(const Number& a, const Number& b, const Apply& apply, const LogErfc& log_of_erfc) {
  const Number low = apply(Op::max, a, -b, 0);
  const Number high = apply(Op::max, b, -a, 0);
  const Number width = b - a;
  const Number middle = (low + high) / 2;
  const Number top = log_of_erfc(low);
  const Number fall = apply(Op::max, 2 * width * middle, top - log_of_erfc(high), 0);
  const Number series = apply(Op::log, 2 * std::numbers::inv_sqrtpi * width, 0, 0) -
                        middle * middle + (2 * middle * middle - 1) * width * width / 12;
  return apply(Op::select, apply(Op::less, width * (1 + middle), narrow_gap, 0), series,
               top + apply(Op::log, -apply(Op::expm1, -fall, 0, 0), 0, 0));
}

double gap_at(double a, double b) {
  if (a >= b || a > 1e154 || b < -1e154) return -infinity;
  return by_ends(a, b, compute, [](double x) { return value_at(x, 0); });
}

// The size of the slope at the end a, which rises with a and falls with b.
Interval slope_at_end(double a, double b) {
  const double value = gap_at(a, b);
  const double doubt = 1e-11 * (1 - std::min(value, 0.0));
  if (std::isinf(value)) return {0, infinity};
  const double log_slope = std::log(2 * std::numbers::inv_sqrtpi) - a * a - value;
  return between(std::exp(log_slope - doubt), std::exp(log_slope + doubt),
                 16 * (1 + std::min(a * a, 1e3)));
}

}  // namespace

Expr log_erfc(const Expr& a) {
  static const PrimitiveFunction function({
      .name = "log_erfc",
      .value = value_at,
      .slopes =
          [](Range x, Range, Range value) {
            return Primitive::Slopes{
                -hull(steepness_at(x.lo, value.hi), steepness_at(x.hi, value.lo))};
          },
      .is_concave = true,
      .size_of_parts = [](Range, Range) { return 1.0; },
      .written_out =
          [](const Expr& x, const Expr&) {
            return select(less(erfc_series_start, x),
                          by_series(x, [](Op op, const Expr& y) { return call(op, y); }),
                          log_of(call(Op::erfc, x)));
          },
  });
  return function(a);
}

Expr log_erfc_gap(const Expr& a, const Expr& b) {
  static const PrimitiveFunction function({
      .name = "log_erfc_gap",
      .value = gap_at,
      .slopes =
          [](Range x, Range y, Range) {
            return Primitive::Slopes{-hull(slope_at_end(x.lo, y.hi), slope_at_end(x.hi, y.lo)),
                                     hull(slope_at_end(-y.hi, -x.lo), slope_at_end(-y.lo, -x.hi))};
          },
      .is_concave = true,
      .size_of_parts =
          [](Range x, Range y) {
            const double low = std::max({x.hi, -y.lo, 0.0});
            const double fall = (y.lo - x.hi) * (1 + std::max({x.lo, -y.hi, 0.0}));
            return (1 + low * low) * (1 + 1 / std::max(fall, narrow_gap));
          },
      .written_out =
          [](const Expr& x, const Expr& y) {
            const auto apply = [](Op op, const Expr& p, const Expr& q, const Expr& r) {
              return op == Op::select                  ? select(p, q, r)
                     : op == Op::max || op == Op::less ? call(op, p, q)
                                                       : call(op, p);
            };
            return select(less_equal(y, x), -infinity, by_ends(x, y, apply, log_erfc));
          },
  });
  return function(a, b);
}

}  // namespace salvage
