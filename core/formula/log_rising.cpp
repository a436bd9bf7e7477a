#include "core/formula/log_rising.hpp"

namespace salvage {
namespace {

// Keeps inf x 0 out of the formula.
constexpr double largest_argument = 1e300;

template <class Number>
Number stirling_rest(const Number& z) {
  const Number r = 1 / (z * z);
  return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680)))) / z;
}

template <class Number, class Apply>
Number by_stirling(const Number& whole, const Number& step, const Apply& apply) {
  const Number a = apply(Op::min, whole, largest_argument);
  return step * apply(Op::log, whole, 0) +
         ((a + (step - 0.5)) * apply(Op::log1p, step / a, 0) - step) +
         (stirling_rest<Number>(a + step) - stirling_rest(a));
}

}  // namespace

double log_rising(double a, double step) {
  if (step == 0) return 0;
  if (!(a >= stirling_start)) return compute(Op::lgamma, a + step) - compute(Op::lgamma, a);
  if (a == infinity) return a;
  return by_stirling(a, step, [](Op op, double x, double y) { return compute(op, x, y); });
}

Expr log_rising(const Expr& a, const Expr& step) {
  return select(less_equal(stirling_start, a),
                select(step,
                       by_stirling(a, step,
                                   [](Op op, const Expr& x, const Expr& y) {
                                     return op == Op::min ? call(op, x, y) : call(op, x);
                                   }),
                       0),
                call(Op::lgamma, a + step) - call(Op::lgamma, a));
}

}  // namespace salvage
