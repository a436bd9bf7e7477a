#include "core/formula/log_taker.hpp"

namespace salvage {
namespace {

Expr as_condition(const Expr& formula) {
  return formula.is_condition() ? formula : negation(negation(formula));
}

}  // namespace

LogForm LogTaker::take(const Expr& formula) {
  if (formula.is_condition()) return {.sum = 0, .guard = ranges_.simplify(evaluated(formula))};
  switch (formula.op()) {
    case Op::multiply: return product(formula);
    case Op::divide: return times(take(formula.arg(0)), raised(formula.arg(1), -1));
    case Op::negate: return times(take(formula.arg(0)), take(-1));
    case Op::exp: return expand(formula.arg(0));
    case Op::sqrt: return raised(formula.arg(0), 0.5);
    case Op::pow:
      return formula.arg(1).is_constant() ? raised(formula.arg(0), formula.arg(1).value())
                                          : raised(formula.arg(0), formula.arg(1));
    case Op::abs: {
      LogForm form = take(formula.arg(0));
      form.sign = ranges_.simplify(call(Op::sign, abs_of(form.sign)));
      return form;
    }
    case Op::gamma: return of_gamma(formula);
    case Op::select: return of_choice(formula);
    case Op::add:
    case Op::subtract: return is_extreme(formula) ? of_sum(formula) : whole(formula);
    default: return whole(formula);
  }
}

// The form of exp(formula): each log(a) in it is taken apart if a is never negative.
LogForm LogTaker::expand(const Expr& formula) {
  const Linear parts = Linear::of(formula);
  LogForm form{.sum = parts.constant};
  for (const auto& [value, coefficient] : parts.terms()) {
    const std::optional<LogForm> inner = exponential_of(value);
    if (inner && inner->sign.is(1) && (inner->guard.is(1) || coefficient > 0)) {
      form.sum.add(inner->sum, coefficient);
      form.guard = both(form.guard, inner->guard);
      continue;
    }
    form.sum.add_term(evaluated(value), coefficient);
  }
  return form;
}

std::optional<LogForm> LogTaker::exponential_of(const Expr& term) {
  return term.op() == Op::log ? std::optional(take(term.arg(0))) : std::nullopt;
}

LogForm LogTaker::times(LogForm a, const LogForm& b) {
  a.multiply(b);
  return a;
}

LogForm LogTaker::product(const Expr& formula) {
  return times(take(formula.arg(0)), take(formula.arg(1)));
}

// log |formula| as a single term.
LogForm LogTaker::whole(const Expr& formula) {
  const Scaled scaled = factor_out_scale(formula);
  LogForm form{.sum = std::log(std::abs(scaled.scale)),
               .sign = ranges_.simplify(call(Op::sign, formula))};
  if (formula.is(0)) form.guard = 0;
  form.sum.add_term(log_of(abs_of(scaled.shape)), 1);
  return form;
}

LogForm LogTaker::raised(const Expr& base, double exponent) {
  LogForm inner = take(base);
  if (exponent < 0 && !inner.guard.is(1)) inner = whole(base);
  LogForm form{.sum = 0, .guard = exponent < 0 ? Expr(1) : inner.guard};
  form.sum.add(inner.sum, exponent);
  form.sign = !is_whole(exponent)           ? call(Op::sqrt, inner.sign)
              : std::fmod(exponent, 2) != 0 ? inner.sign
                                            : ranges_.simplify(call(Op::sign, abs_of(inner.sign)));
  return form;
}

LogForm LogTaker::raised(const Expr& base, const Expr& exponent) {
  const LogForm inner = take(base);
  Expr logarithm = evaluated(exponent) * inner.expr();
  // 0^0 is 1, but 0 log 0 is NaN.
  if (ranges_.of(base).holds(0) && ranges_.of(exponent).holds(0)) {
    logarithm = select(equal(exponent, 0), 0, logarithm);
  }
  LogForm form{.sum = Linear::of(logarithm)};
  if (!inner.sign.is(1)) form.sign = power(inner.sign, exponent);
  return form;
}

LogForm LogTaker::of_gamma(const Expr& formula) {
  const Expr& a = formula.arg(0);
  return {.sum = Linear::of(call(Op::lgamma, evaluated(a))),
          .sign = ranges_.simplify(select(less_equal(0, a), 1, call(Op::sign, formula)))};
}

LogForm LogTaker::of_choice(const Expr& formula) {
  const Expr condition = ranges_.simplify(as_condition(evaluated(formula.arg(0))));
  const LogForm yes = take(formula.arg(1));
  const LogForm no = take(formula.arg(2));
  if (no.guard.is(0)) return times({.sum = 0, .guard = condition}, yes);
  if (yes.guard.is(0)) return times({.sum = 0, .guard = negation(condition)}, no);
  return {.sum = Linear::of(select(condition, yes.expr(), no.expr())),
          .sign = select(condition, select(yes.guard, yes.sign, 1), select(no.guard, no.sign, 1))};
}

LogForm LogTaker::of_sum(const Expr& formula) {
  LogForm a = take(formula.arg(0));
  LogForm b = take(formula.op() == Op::add ? formula.arg(1) : -formula.arg(1));
  if (!a.sign.is_constant() || !b.sign.is_constant()) return whole(formula);
  if (a.sign.is(b.sign.value())) {
    return {.sum = Linear::of(call(Op::log_add_exp, a.expr(), b.expr())), .sign = a.sign};
  }
  // A difference is a (1 - b/a), as long as a is never 0.
  const auto never_zero = [&](const LogForm& form) {
    const std::vector<Linear::Term> terms = form.sum.terms();
    return form.guard.is(1) && std::none_of(terms.begin(), terms.end(), [](const auto& term) {
             return term.value.op() == Op::log || term.value.op() == Op::select;
           });
  };
  if (a.sign.is(-1) || !never_zero(a)) std::swap(a, b);
  if (!never_zero(a) || !a.sign.is(-b.sign.value())) return whole(formula);
  b.sum.add(a.sum, -1);
  return times(a, one_minus_exp(b.expr()));
}

// log |1 - e^d| = max(d, 0) + log(1 - e^-|d|), which cannot overflow.
LogForm LogTaker::one_minus_exp(const Expr& d) {
  const Expr excess = ranges_.of(d).hi <= 0 ? Expr(0) : call(Op::max, d, 0);
  return {.sum = Linear::of(excess + log_of(-call(Op::expm1, -abs_of(d)))),
          .sign = ranges_.simplify(call(Op::sign, -d))};
}

}  // namespace salvage
