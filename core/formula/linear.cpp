#include "core/formula/linear.hpp"

namespace salvage {

Linear Linear::of(const Expr& formula) {
  Linear sum;
  sum.add_parts(formula, 1);
  return sum;
}

void Linear::add_parts(const Expr& formula, double factor) {
  const Op op = formula.op();
  const auto is_factor = [&](size_t i) {
    return formula.arg(i).is_constant() && std::isfinite(formula.arg(i).value());
  };
  if (op == Op::add || op == Op::subtract) {
    add_parts(formula.arg(0), factor);
    add_parts(formula.arg(1), op == Op::add ? factor : -factor);
  } else if (op == Op::negate) {
    add_parts(formula.arg(0), -factor);
  } else if (op == Op::multiply && (is_factor(0) || is_factor(1))) {
    const size_t number = is_factor(0) ? 0 : 1;
    add_parts(formula.arg(1 - number), factor * formula.arg(number).value());
  } else if (op == Op::divide && is_factor(1) && !formula.arg(1).is(0)) {
    add_parts(formula.arg(0), factor / formula.arg(1).value());
  } else if (op == Op::abs) {
    const Scaled inner = factor_out_scale(formula.arg(0));
    add_term(abs_of(inner.shape), factor * std::abs(inner.scale));
  } else if (op == Op::pow && is_factor(1) && is_whole(formula.arg(1).value())) {
    const Scaled base = factor_out_scale(formula.arg(0));
    const double scale = std::pow(base.scale, formula.arg(1).value());
    if (std::abs(std::log10(std::abs(scale))) < 60) {
      add_term(power(base.shape, formula.arg(1)), factor * scale);
    } else {
      add_term(formula, factor);
    }
  } else {
    add_term(formula, factor);
  }
}

void Linear::add_term(const Expr& value, double coefficient) {
  if (coefficient == 0) return;
  if (value.is_constant()) {
    constant += coefficient * value.value();
    return;
  }
  const size_t place = places_.add(value.digest(), terms_.size());
  if (place == terms_.size()) return terms_.push_back({value, coefficient});
  double& total = terms_[place].coefficient;
  total += coefficient;
  // What is left of 1/(2 sd^2) - 0.5/sd/sd is rounding, and must not decide a tail.
  if (std::abs(total) <= 8e-16 * std::abs(coefficient)) total = 0;
}

void Linear::add(const Linear& other, double factor) {
  add_term(other.constant, factor);
  for (const Term& term : other.terms_) add_term(term.value, factor * term.coefficient);
}

std::vector<Linear::Term> Linear::terms() const {
  std::vector<Term> live = terms_;
  std::erase_if(live, [](const Term& term) { return term.coefficient == 0; });
  return live;
}

Expr Linear::expr() const {
  if (constant == -infinity) return constant;
  // Terms with one coefficient are summed first, which saves a multiplication for each.
  std::map<double, std::vector<Expr>, std::greater<>> groups;
  for (const Term& term : terms()) groups[term.coefficient].push_back(term.value);
  std::vector<Expr> added;
  Expr subtracted = 0;
  for (const auto& [coefficient, values] : groups) {
    const Expr sum = reduce(Op::add, values, 0);
    if (coefficient == -1) {
      subtracted = sum;
    } else {
      added.push_back(coefficient * sum);
    }
  }
  return reduce(Op::add, added, 0) + constant - subtracted;
}

Scaled factor_out_scale(const Expr& formula) {
  const Linear sum = Linear::of(formula);
  const std::vector<Linear::Term> terms = sum.terms();
  if (terms.empty()) return {1, sum.constant};
  const auto first = std::min_element(terms.begin(), terms.end(), [](const auto& a, const auto& b) {
    return a.value.digest() < b.value.digest();
  });
  const double scale = first->coefficient;
  Linear shape(sum.constant / scale);
  if (!std::isfinite(shape.constant) || !std::isnormal(scale)) return {1, formula};
  for (const auto& term : terms) shape.add_term(term.value, term.coefficient / scale);
  return {scale, shape.expr()};
}

Expr take_known(Linear& sum) {
  Expr known = std::exchange(sum.constant, 0);
  for (const auto& [value, coefficient] : sum.terms()) {
    if (!value.is_known()) continue;
    known = known + coefficient * value;
    sum.add_term(value, -coefficient);
  }
  return known;
}

}  // namespace salvage
