#include "core/formula/log_form.hpp"

#include "core/formula/log_taker.hpp"

namespace salvage {

bool is_extreme(const Expr& formula) {
  switch (formula.op()) {
    case Op::exp:
    case Op::gamma: return true;
    case Op::pow:
      return !formula.arg(1).is_constant() || std::abs(formula.arg(1).value()) > 16 ||
             is_extreme(formula.arg(0));
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::negate:
    case Op::sqrt:
    case Op::select: return std::any_of(formula.args().begin(), formula.args().end(), is_extreme);
    default: return false;
  }
}

void LogForm::multiply(const LogForm& other) {
  sum.add(other.sum);
  guard = both(guard, other.guard);
  sign = sign * other.sign;
}

Expr LogForm::expr() const { return select(guard, sum.expr(), -infinity); }

LogForm take_log(const Expr& formula, Ranges& ranges) { return LogTaker(ranges).take(formula); }

LogForm as_log(const Expr& formula, Ranges& ranges) { return LogTaker(ranges).expand(formula); }

LogForm substitute(const LogForm& form, const std::vector<Expr>& values) {
  LogForm result{form.sum.constant, substitute(form.guard, values), substitute(form.sign, values)};
  for (const auto& term : form.sum.terms())
    result.sum.add_term(substitute(term.value, values), term.coefficient);
  return result;
}

}  // namespace salvage
