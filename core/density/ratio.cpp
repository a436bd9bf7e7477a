#include "core/density/ratio.hpp"

namespace salvage {
namespace {

// A product whose logarithm stays within this is far from overflow and underflow.
constexpr double safe_log = 570;

bool is_branch(const Linear::Term& term) {
  return (term.value.op() == Op::log_add_exp && std::abs(term.coefficient) == 1) ||
         term.value.op() == Op::select;
}

// Moves the other terms inside a choice or a log-sum-exp: log(a + b) - log g = log(a/g + b/g).
Expr distributed(const Linear& sum, size_t& budget) {
  const std::vector<Linear::Term> terms = sum.terms();
  const auto branch = std::find_if(terms.begin(), terms.end(), is_branch);
  if (branch == terms.end() || terms.size() == 1 || terms.size() > 16 || budget == 0 ||
      std::count_if(terms.begin(), terms.end(), is_branch) > 2) {
    return sum.expr();
  }
  --budget;
  Linear rest = sum;
  rest.add_term(branch->value, -branch->coefficient);
  const bool is_choice = branch->value.op() == Op::select;
  // Under a minus sign the rest goes in negated: r - lse(a, b) = -lse(a - r, b - r).
  const double outer = is_choice ? 1 : branch->coefficient;
  const auto part = [&](size_t i) {
    Linear inner;
    inner.add(Linear::of(branch->value.arg(i)), is_choice ? branch->coefficient : 1);
    if (std::isinf(inner.constant)) return Expr(inner.constant);
    inner.add(rest, outer);
    return distributed(inner, budget);
  };
  const Expr first = part(is_choice ? 1 : 0);
  const Expr second = part(is_choice ? 2 : 1);
  return is_choice ? select(branch->value.arg(0), first, second)
                   : outer * call(Op::log_add_exp, first, second);
}

// The sum without what the box decides, and with like terms merged again.
Linear simplified(const Linear& sum, Ranges& ranges) {
  Linear simple(sum.constant);
  for (const auto& term : sum.terms())
    simple.add(Linear::of(ranges.simplify(term.value)), term.coefficient);
  return simple;
}

// exp(sum) as a product of powers, if the sum holds only logarithms and the ranges prove it safe.
std::optional<Expr> as_product(const Linear& sum, Ranges& ranges) {
  Expr top = 1;
  Expr bottom = 1;
  double log_largest = std::abs(sum.constant);  // what could magnify an underflow, or overflow
  double log_largest_bottom = 0;
  for (const auto& [value, coefficient] : sum.terms()) {
    const double exponent = std::abs(coefficient);
    if (value.op() != Op::log || !is_whole(2 * exponent) || exponent > 16) return std::nullopt;
    const Expr& base = value.arg(0);
    const Interval range = ranges.of(base);
    if (range.lo < 0) return std::nullopt;
    Expr& side = coefficient > 0 ? top : bottom;
    side = side * power(base, std::floor(exponent)) *
           (is_whole(exponent) ? Expr(1) : call(Op::sqrt, base));
    log_largest +=
        exponent * std::max(0.0, coefficient > 0 ? std::log(range.hi) : -std::log(range.lo));
    if (coefficient < 0) log_largest_bottom += exponent * std::max(0.0, std::log(range.hi));
  }
  if (!(log_largest <= safe_log && log_largest_bottom <= safe_log)) return std::nullopt;
  return std::exp(sum.constant) * top / bottom;
}

// c log a + c log b = c log(a b), for as many terms at a time as is provably safe.
Linear with_fewer_logs(const Linear& sum, Ranges& ranges) {
  struct Product {
    std::vector<Expr> factors;
    double log_extent = 0;
  };
  Linear merged(sum.constant);
  std::map<double, Product> open;
  const auto close = [&](double coefficient, Product& product) {
    merged.add_term(log_of(reduce(Op::multiply, product.factors, 1)), coefficient);
    product = {};
  };
  for (const auto& [value, coefficient] : sum.terms()) {
    const Interval logarithm = value.op() == Op::log ? ranges.of(value) : Interval{};
    if (logarithm.partial || !(logarithm.magnitude() <= safe_log)) {
      merged.add_term(value, coefficient);
      continue;
    }
    Product& product = open[coefficient];
    if (product.log_extent + logarithm.magnitude() > safe_log) close(coefficient, product);
    product.factors.push_back(value.arg(0));
    product.log_extent += logarithm.magnitude();
  }
  for (auto& [coefficient, product] : open) close(coefficient, product);
  return merged;
}

// Takes out one term log a or -log a that is safe to multiply in after the exp, which saves a log.
Expr take_factor(Linear& sum, Ranges& ranges) {
  const std::vector<Linear::Term> terms = sum.terms();
  if (std::any_of(terms.begin(), terms.end(), is_branch)) return 1;
  for (const auto& [value, coefficient] : terms) {
    if (value.op() != Op::log || std::abs(coefficient) != 1) continue;
    const Interval logarithm = ranges.of(value);
    if (logarithm.partial || !(logarithm.magnitude() <= safe_log)) continue;
    sum.add_term(value, -coefficient);
    return power(value.arg(0), coefficient);
  }
  return 1;
}

Expr distributed(const Linear& sum) {
  size_t budget = 200;
  return distributed(sum, budget);
}

}  // namespace

LogForm ratio_of(const LogForm& target, const LogForm& proposal) {
  LogForm ratio = target;
  ratio.sum.add(proposal.sum, -1);
  return ratio;
}

Expr log_ratio(const LogForm& ratio, const Box& box) {
  Ranges ranges(box);
  return select(ranges.simplify(ratio.guard), distributed(simplified(ratio.sum, ranges)),
                -infinity);
}

Expr acceptance_weight(const LogForm& ratio, double log_bound, const Box& reach) {
  Ranges ranges(reach);
  Linear sum = simplified(ratio.sum, ranges);
  sum.constant -= log_bound;
  std::optional<Expr> size = as_product(sum, ranges);
  if (!size) {
    sum = with_fewer_logs(sum, ranges);
    const Expr factor = take_factor(sum, ranges);
    size = factor * exp_of(distributed(sum));
  }
  return select(ranges.simplify(ratio.guard), *size * ranges.simplify(ratio.sign), 0);
}

}  // namespace salvage
