#include "core/formula/cancellation.hpp"

#include "core/formula/log_erfc.hpp"

namespace salvage {
namespace {

// A longer sum is a sum over data, and no identity.
constexpr size_t most_terms = 8;

size_t length_of(const Linear& sum) { return sum.terms().size() + (sum.constant != 0 ? 1 : 0); }

Expr logistic(const Expr& a) { return 1 / (1 + exp_of(-a)); }

// 1 + sign x value, for a sign of 1 or -1.
std::optional<Expr> one_plus(double sign, const Expr& value, Ranges& ranges) {
  if (value.args().empty()) return std::nullopt;
  const Expr& a = value.arg(0);
  const auto when = [](bool applies, const Expr& form) {
    return applies ? std::optional(form) : std::nullopt;
  };
  switch (value.op()) {
    case Op::exp: return when(sign < 0 && ranges.of(a).holds(0), -call(Op::expm1, a));
    case Op::expm1: return when(sign > 0, exp_of(a));
    case Op::cos: return 2 * power(call(sign < 0 ? Op::sin : Op::cos, a * 0.5), 2);
    case Op::erf: return call(Op::erfc, -sign * a);
    case Op::tanh: return 2 * logistic(2 * sign * a);
    case Op::pow: break;
    default: return std::nullopt;
  }
  const Expr& exponent = value.arg(1);
  if (sign > 0) return std::nullopt;
  if (exponent.is(2) && (a.op() == Op::tanh || a.op() == Op::erf || a.op() == Op::cos))
    return *one_plus(1, a, ranges) * *one_plus(-1, a, ranges);
  // A base that is a variable can be told from 1 as well as its power can.
  return when(!a.args().empty() && ranges.of(a).lo >= 0 && ranges.of(a).holds(1) &&
                  Linear::of(a).terms().size() == 1 && a.op() != Op::abs,
              -call(Op::expm1, exponent * log_of(a)));
}

// constant + coefficient x value, as one term.
std::optional<Expr> merged(double constant, const Linear::Term& term, Ranges& ranges) {
  const auto& [value, coefficient] = term;
  if (value.op() == Op::divide) {
    const Linear bottom = Linear::of(value.arg(1));
    Linear top;
    top.add(Linear::of(value.arg(0)), coefficient);
    const size_t before = length_of(top);
    top.add(bottom, constant);
    if (length_of(top) + 2 * before <= before + length_of(bottom) && length_of(top) > 0)
      return top.expr() / value.arg(1);
  }
  if (value.op() == Op::erfc && constant == -2 * coefficient)
    return -coefficient * call(Op::erfc, -value.arg(0));
  if (std::abs(constant) != std::abs(coefficient)) return std::nullopt;
  const std::optional<Expr> form = one_plus(coefficient / constant, value, ranges);
  return form ? std::optional(constant * *form) : std::nullopt;
}

// root + rest = (root^2 - rest^2) / (root - rest), where the two differ in sign.
std::optional<Expr> by_conjugate(const Linear& sum, const Linear::Term& term) {
  if (term.value.op() != Op::sqrt) return std::nullopt;
  Linear others = sum;
  others.add_term(term.value, -term.coefficient);
  const Expr rest = others.expr();
  Linear top = Linear::of(square(term.coefficient) * term.value.arg(0));
  top.add(Linear::of(power(rest, 2)), -1);
  if (!top.terms().empty()) return std::nullopt;
  const Expr root = term.coefficient * term.value;
  return select(less(term.coefficient * rest, 0), top.constant / (root - rest), root + rest);
}

// a/c + b/d over one denominator, where all but a constant cancels above it.
std::optional<Expr> as_one_fraction(const Linear::Term& first, const Linear::Term& second) {
  Linear top;
  for (const auto& [own, other] : {std::pair(first, second), std::pair(second, first)}) {
    if (own.value.op() != Op::divide || other.value.op() != Op::divide ||
        !own.value.arg(0).is_constant())
      return std::nullopt;
    top.add(Linear::of(other.value.arg(1)), own.coefficient * own.value.arg(0).value());
  }
  if (!top.terms().empty()) return std::nullopt;
  return top.constant / first.value.arg(1) / second.value.arg(1);
}

// a - b, with like terms cancelled and the data gathered into one column.
Expr difference(const Expr& a, const Expr& b) {
  if (a.op() == Op::negate && b.op() == Op::negate) return difference(b.arg(0), a.arg(0));
  if (a.op() == Op::divide && b.op() == Op::divide && a.arg(1).digest() == b.arg(1).digest())
    return difference(a.arg(0), b.arg(0)) / a.arg(1);
  Linear gap = Linear::of(a - b);
  const Expr known = take_known(gap);
  return gap.expr() + known;
}

// F(a) - F(b), as for data in bins, where F nears a limit in its upper tail.
std::optional<Expr> between_ends(const Expr& first, const Expr& second, Ranges& ranges) {
  if (first.op() != second.op() || first.args().empty()) return std::nullopt;
  const Expr& a = first.arg(0);
  const Expr& b = second.arg(0);
  const bool shares_a_factor = (first.op() == Op::multiply || first.op() == Op::divide) &&
                               first.arg(1).digest() == second.arg(1).digest();
  if (shares_a_factor || first.op() == Op::negate) {
    const std::optional<Expr> rest = between_ends(a, b, ranges);
    if (!rest) return std::nullopt;
    return shares_a_factor ? call(first.op(), *rest, first.arg(1)) : -*rest;
  }
  if (first.op() == Op::expm1) return exp_of(b) * call(Op::expm1, difference(a, b));
  if (first.op() == Op::divide && a.is(1) && b.is(1)) {
    // 1/(1 + e^p) - 1/(1 + e^q) = (1 - e^(p - q)) / (1 + e^p) / (1 + e^-q)
    const auto exponent = [](const Expr& sum) {
      return sum.op() == Op::add && sum.arg(0).is(1) && sum.arg(1).op() == Op::exp
                 ? std::optional(sum.arg(1).arg(0))
                 : std::nullopt;
    };
    const std::optional<Expr> p = exponent(first.arg(1));
    const std::optional<Expr> q = exponent(second.arg(1));
    if (!p || !q) return std::nullopt;
    return -call(Op::expm1, difference(*p, *q)) * first * logistic(*q);
  }
  if (first.op() != Op::erf && first.op() != Op::erfc) return std::nullopt;
  const double sign = first.op() == Op::erfc ? 1 : -1;
  const Interval order = ranges.of(difference(b, a));
  if (order.lo >= 0) return sign * exp_of(log_erfc_gap(a, b));
  if (order.hi <= 0) return -sign * exp_of(log_erfc_gap(b, a));
  return sign * (call(Op::erfc, call(Op::max, a, -b)) - call(Op::erfc, call(Op::max, b, -a)));
}

Expr mended_sum(const Expr& formula, Ranges& ranges) {
  // Before Linear rescales the base of a power.
  if (formula.op() == Op::subtract && formula.arg(0).is(1)) {
    if (const std::optional<Expr> form = one_plus(-1, formula.arg(1), ranges)) return *form;
  }
  const Linear sum = Linear::of(formula);
  const std::vector<Linear::Term> terms = sum.terms();
  if (terms.size() == 1 && sum.constant != 0) {
    if (const std::optional<Expr> form = merged(sum.constant, terms[0], ranges)) return *form;
  }
  if (terms.size() == 2 && sum.constant == 0) {
    if (const std::optional<Expr> form = as_one_fraction(terms[0], terms[1])) return *form;
    if (terms[0].coefficient == -terms[1].coefficient) {
      if (const std::optional<Expr> form = between_ends(terms[0].value, terms[1].value, ranges))
        return terms[0].coefficient * *form;
    }
  }
  for (const Linear::Term& term : terms) {
    if (const std::optional<Expr> form = by_conjugate(sum, term)) return *form;
  }
  return formula;
}

struct Mended {
  Expr formula;
  size_t terms = 1;
};

Mended mended(const Expr& formula, Ranges& ranges, ByDigest<Mended>& done) {
  if (formula.args().empty()) return {formula};
  if (const auto* known = done.find(formula.digest())) return *known;
  std::vector<Expr> args;
  size_t terms = 0;
  bool has_changed = false;
  for (const Expr& arg : formula.args()) {
    const Mended part = mended(arg, ranges, done);
    has_changed = has_changed || part.formula.digest() != arg.digest();
    args.push_back(part.formula);
    terms += part.terms;
  }
  const Expr same = has_changed ? formula.with_args(std::move(args)) : formula;
  const bool is_sum = same.op() == Op::add || same.op() == Op::subtract;
  return done.add(formula.digest(),
                  {is_sum && terms <= most_terms ? mended_sum(same, ranges) : same,
                   is_sum ? std::min(terms, most_terms + 1) : 1});
}

}  // namespace

Expr without_cancellation(const Expr& formula, Ranges& ranges) {
  ByDigest<Mended> done;
  return mended(formula, ranges, done).formula;
}

Linear with_shares(const Linear& sum) {
  if (sum.terms().size() > most_terms) return sum;
  Linear result = sum;
  for (const auto& [value, coefficient] : sum.terms()) {
    for (size_t i = 0; value.op() == Op::log_add_exp && i < 2; ++i) {
      const Linear own = Linear::of(value.arg(i));
      Linear trial = result;
      trial.add(own, coefficient);
      if (own.terms().empty() || trial.terms().size() + own.terms().size() > result.terms().size())
        continue;
      Linear gap = Linear::of(value.arg(1 - i));
      gap.add(own, -1);
      trial.add_term(value, -coefficient);
      trial.add_term(call(Op::log_add_exp, 0, gap.expr()), coefficient);
      result = trial;
      break;
    }
  }
  return result;
}

}  // namespace salvage
