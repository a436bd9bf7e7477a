#include "core/formula/log_erfc.hpp"

#include "core/formula/primitive.hpp"

namespace salvage {
namespace {

using Range = const Interval&;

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

}  // namespace salvage
