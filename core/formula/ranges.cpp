#include "core/formula/ranges.hpp"

namespace salvage {

Interval Ranges::of(const Expr& formula) {
  if (formula.is_constant()) return Interval::point(formula.value());
  if (formula.op() == Op::variable) return axis_of(formula).range();
  if (const auto* known = ranges_.find(formula.digest())) {
    return *known;
  }
  std::array<Interval, 3> args;
  for (size_t i = 0; i < formula.args().size(); ++i) args.at(i) = of(formula.arg(i));
  return ranges_.add(formula.digest(), enclose(formula, args));
}

Expr Ranges::simplify(const Expr& formula) {
  if (formula.args().empty()) return formula;
  if (const auto* known = simplified_.find(formula.digest())) {
    return *known;
  }
  std::vector<Expr> args;
  for (const Expr& arg : formula.args()) args.push_back(simplify(arg));
  return simplified_.add(formula.digest(), decided(formula.with_args(std::move(args))));
}

Expr Ranges::decided(const Expr& formula) {
  if (formula.is_condition() || formula.op() == Op::sign) {
    const Interval range = of(formula);
    if (range.is_point()) return range.lo;
    // A number equals itself unless it is NaN.
    if (formula.op() == Op::equal && formula.arg(0).digest() == formula.arg(1).digest() &&
        !of(formula.arg(0)).partial) {
      return 1;
    }
  } else if (formula.op() == Op::abs) {
    const Interval range = of(formula.arg(0));
    if (range.lo >= 0) return formula.arg(0);
    if (range.hi <= 0) return -formula.arg(0);
  } else if (formula.op() == Op::floor && formula.arg(0).op() == Op::variable &&
             axis_of(formula.arg(0)).integer) {
    return formula.arg(0);
  }
  return formula;
}

}  // namespace salvage
