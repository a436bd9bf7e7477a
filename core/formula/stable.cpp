#include "core/formula/stable.hpp"

#include "core/formula/cancellation.hpp"
#include "core/formula/gamma_ratios.hpp"
#include "core/formula/log_erfc.hpp"
#include "core/formula/log_taker.hpp"
#include "core/formula/primitive.hpp"
#include "core/formula/row_sums.hpp"

namespace salvage {
namespace {

// Below this, log(1 + e^a) is e^a to the last bit.
constexpr double softplus_tail = -40;

// A value that is this near the stable one keeps its bits: no feasible run could tell them apart.
constexpr double faithful = 1e-9;

// The largest power that cannot overflow while its base is of ordinary size.
constexpr double tame_power = 16;

std::optional<Expr> factored(const Expr& call) {
  const Primitive& function = call.primitive();
  return function.factored ? function.factored(call.arg(0), call.args().back()) : std::nullopt;
}

bool can_overflow(const Expr& formula, ByDigest<bool>& known) {
  switch (formula.op()) {
    case Op::primitive: {
      const std::optional<Expr> equal = factored(formula);
      return equal && can_overflow(*equal, known);
    }
    case Op::exp:
    case Op::expm1:
    case Op::erfc:
    case Op::gamma: return true;
    case Op::pow:
      if (!formula.arg(1).is_constant() || std::abs(formula.arg(1).value()) > tame_power)
        return true;
      break;
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::negate:
    case Op::sqrt:
    case Op::abs:
    case Op::min:
    case Op::max:
    case Op::select: break;
    default: return false;
  }
  if (const auto* found = known.find(formula.digest())) return *found;
  const bool can = std::any_of(formula.args().begin(), formula.args().end(),
                               [&](const Expr& arg) { return can_overflow(arg, known); });
  return known.add(formula.digest(), can);
}

Expr log_softplus(const Expr& a) {
  return log_of(call(Op::log_add_exp, 0, call(Op::max, a, softplus_tail))) +
         call(Op::min, a - softplus_tail, 0);
}

class StableTaker final : public LogTaker {
 public:
  using LogTaker::LogTaker;

  LogForm take(const Expr& formula) override {
    if (formula.args().empty()) return LogTaker::take(formula);
    if (const auto* known = forms_.find(formula.digest())) return *known;
    LogForm form = form_of(formula);
    return forms_.add(formula.digest(), std::move(form));
  }

  Expr evaluated(const Expr& formula) override {
    if (formula.args().empty()) return formula;
    if (const auto* known = values_.find(formula.digest())) return *known;
    const Expr value = value_of(formula);
    return values_.add(formula.digest(), value);
  }

  // The product of the factors that can overflow or underflow, and that of the others.
  std::pair<Expr, Expr> wild_and_tame(const Expr& formula) {
    if (!is_wild(formula)) return {1, evaluated(formula)};
    if (formula.op() != Op::multiply && formula.op() != Op::divide) return {formula, 1};
    const auto [wild_a, tame_a] = wild_and_tame(formula.arg(0));
    const auto [wild_b, tame_b] = wild_and_tame(formula.arg(1));
    return {call(formula.op(), wild_a, wild_b), call(formula.op(), tame_a, tame_b)};
  }

 private:
  // factor x exp(log_scale), where the factor is of ordinary size and may change its sign.
  struct Split {
    Expr factor, log_scale;
  };

  bool is_wild(const Expr& formula) { return can_overflow(formula, wild_); }

  LogForm form_of(const Expr& formula) {
    const Expr& a = formula.arg(0);
    switch (formula.op()) {
      case Op::expm1: return times(one_minus_exp(evaluated(a)), take(-1));
      case Op::erfc:
        if (ranges().of(a).hi <= erfc_series_start) break;
        return {.sum = Linear::of(log_erfc(evaluated(a)))};
      case Op::primitive:
        if (const std::optional<Expr> equal = factored(formula)) return take(*equal);
        break;
      case Op::log:
      case Op::log_add_exp:
      case Op::log1p: return of_logarithm(formula);
      case Op::min:
      case Op::max:
        if (!is_wild(formula)) break;
        return take(
            select(formula.op() == Op::min ? less(a, formula.arg(1)) : less(formula.arg(1), a), a,
                   formula.arg(1)));
      case Op::add:
      case Op::subtract: return is_wild(formula) ? of_sum(formula) : whole(formula);
      case Op::divide: {
        LogForm form = LogTaker::take(formula);
        form.sum = with_shares(form.sum);
        return form;
      }
      default: break;
    }
    return LogTaker::take(formula);
  }

  std::optional<LogForm> exponential_of(const Expr& term) override {
    if (term.op() != Op::row_sum) return LogTaker::exponential_of(term);
    const LogForm row = expand(term.arg(0));
    return LogForm{summed_over_rows(with_gamma_ratios(row.sum, ranges()), term.rows(), term.arg(1)),
                   in_all_rows(row.guard, term.rows())};
  }

  LogForm of_logarithm(const Expr& formula) {
    const Expr value = evaluated(formula);
    for (size_t i = 0; value.op() == Op::log_add_exp && i < 2; ++i) {
      if (value.arg(i).is(0) && ranges().of(value.arg(1 - i)).lo < softplus_tail)
        return {.sum = Linear::of(log_softplus(value.arg(1 - i)))};
    }
    return LogTaker::whole(value);
  }

  LogForm whole(const Expr& formula) override {
    const bool is_sum = formula.op() == Op::add || formula.op() == Op::subtract;
    if (!is_sum || !is_wild(formula)) return LogTaker::whole(evaluated(formula));
    const Split sum = split(formula);
    return times(LogTaker::whole(sum.factor), {.sum = Linear::of(sum.log_scale)});
  }

  Split split(const Expr& formula) {
    if (!is_wild(formula) || std::isfinite(ranges().of(formula).magnitude()))
      return {evaluated(formula), 0};
    const Op op = formula.op();
    if (op != Op::add && op != Op::subtract && op != Op::multiply) {
      const LogForm form = take(formula);
      return {select(form.guard, form.sign, 0), select(form.guard, form.sum.expr(), 0)};
    }
    const Split a = split(formula.arg(0));
    const Split b = split(formula.arg(1));
    if (op == Op::multiply) return {a.factor * b.factor, a.log_scale + b.log_scale};
    const Expr gap = Linear::of(a.log_scale - b.log_scale).expr();
    return {call(op, a.factor * exp_of(call(Op::min, gap, 0)),
                 b.factor * exp_of(call(Op::min, -gap, 0))),
            call(Op::max, a.log_scale, b.log_scale)};
  }

  Expr logarithm_of(const Expr& a) {
    if (is_wild(a) || ((a.op() == Op::log || a.op() == Op::log1p) && is_wild(a.arg(0)))) {
      LogForm form = take(a);
      form.sum = with_gamma_ratios(form.sum, ranges());
      return select(form.guard, form.sum.expr() + log_of(form.sign), -infinity);
    }
    Linear rest = Linear::of(evaluated(a));
    if (rest.constant != 1 || !ranges().of(a).holds(1)) return log_of(evaluated(a));
    rest.constant = 0;
    return call(Op::log1p, rest.expr());
  }

  // Whether a value of ordinary size can come from parts that overflow or underflow.
  bool hides_overflow(const Expr& formula) {
    if (!is_wild(formula.arg(0))) return false;
    switch (formula.op()) {
      case Op::multiply:
      case Op::divide: return is_wild(formula.arg(1));
      case Op::sqrt: return true;
      case Op::pow: return formula.arg(1).is_constant() && std::abs(formula.arg(1).value()) < 1;
      default: return false;
    }
  }

  Expr value_of(const Expr& formula) {
    if (formula.op() == Op::row_sum) return exponential_of(formula)->expr();
    if (formula.op() == Op::log) return logarithm_of(formula.arg(0));
    if (formula.op() == Op::log1p && is_wild(formula.arg(0)) && ranges().of(formula.arg(0)).lo >= 0)
      return logarithm_of(1 + formula.arg(0));
    if (hides_overflow(formula)) {
      const auto [wild, tame] = wild_and_tame(formula);
      const LogForm form = take(wild);
      return tame * select(form.guard,
                           form.sign * exp_of(with_gamma_ratios(form.sum, ranges()).expr()), 0);
    }
    std::vector<Expr> args;
    bool has_changed = false;
    for (const Expr& arg : formula.args())
      has_changed = args.emplace_back(evaluated(arg)).digest() != arg.digest() || has_changed;
    return has_changed ? formula.with_args(std::move(args)) : formula;
  }

  ByDigest<LogForm> forms_;
  ByDigest<Expr> values_;
  ByDigest<bool> wild_;
};

LogForm finished(LogForm form, Ranges& ranges) {
  form.sum = with_gamma_ratios(form.sum, ranges);
  return form;
}

}  // namespace

LogForm stable_take_log(const Expr& formula, Ranges& ranges) {
  return finished(StableTaker(ranges).take(without_cancellation(formula, ranges)), ranges);
}

LogForm stable_as_log(const Expr& formula, Ranges& ranges) {
  return finished(StableTaker(ranges).expand(without_cancellation(formula, ranges)), ranges);
}

Expr stable_value(const Expr& formula, Ranges& ranges) {
  return StableTaker(ranges).evaluated(without_cancellation(formula, ranges));
}

Factored stable_factors(const Expr& formula, Ranges& ranges) {
  StableTaker taker(ranges);
  const Expr mended = without_cancellation(formula, ranges);
  const auto [wild, tame] = taker.wild_and_tame(mended);
  if (std::isfinite(ranges.of(taker.evaluated(wild)).magnitude()))
    return {{}, taker.evaluated(mended)};
  return {finished(taker.take(wild), ranges), tame};
}

Expr where_faithful(const Expr& typed, const Expr& exact, const Expr& tolerance) {
  const Expr agrees = less(abs_of(typed - exact), tolerance);
  return select(either(agrees, negation(equal(exact, exact))), typed, exact);
}

Expr safeguarded(const Expr& formula) {
  Ranges anywhere({});
  const Expr stable = stable_value(formula, anywhere);
  return where_faithful(formula, stable, faithful * abs_of(stable));
}

}  // namespace salvage
