#include "core/integral/knots.hpp"

#include "core/formula/node_order.hpp"
#include "core/formula/primitive.hpp"

namespace salvage {
namespace {

// The short rule stands where it is this near that of a point less: its own error is then about the
// power 3/2 of that.
constexpr double short_rule_gap = 1e-10;

// The variable as a formula of `value`, which is that of `formula`.
std::optional<Expr> solved(const Expr& formula, const Expr& value) {
  if (formula.op() == Op::variable) return value;
  const Expr& a = formula.arg(0);
  const Expr& b = formula.args().back();
  if (formula.args().size() > 1 && !a.is_constant() && !b.is_constant()) return std::nullopt;
  const bool is_first = !a.is_constant();
  const Expr& known = is_first ? b : a;
  const auto from = [&](const Expr& inner) { return solved(is_first ? a : b, inner); };
  switch (formula.op()) {
    case Op::add: return from(value - known);
    case Op::subtract: return from(is_first ? value + known : known - value);
    case Op::multiply: return from(value / known);
    case Op::divide: return from(is_first ? value * known : known / value);
    case Op::negate: return from(-value);
    case Op::exp: return from(log_of(value));
    case Op::log: return from(exp_of(value));
    case Op::log1p: return from(call(Op::expm1, value));
    case Op::sqrt: return from(power(value, 2));
    case Op::pow: return is_first ? std::nullopt : from(log_of(value) / log_of(known));
    default: return std::nullopt;
  }
}

// Gauss's rule of three points, checked by that of two.
Integral on_stretch(const Term& term, const Axis& stretch) {
  const double radius = stretch.upper / 2 - stretch.lower / 2;
  const auto at = [&](double t) { return term(stretch.lower + radius * (1 + t)); };
  Integral fine;
  Integral coarse;
  fine.add(at(0), 8.0 / 9);
  for (const double side : {-1.0, 1.0}) {
    fine.add(at(side * std::sqrt(0.6)), 5.0 / 9);
    coarse.add(at(side / std::numbers::sqrt3));
  }
  coarse.add(fine, -1);
  if (fine.size == 0 && coarse.size == 0) return {};
  if (!(coarse.log_scale + std::log(std::abs(coarse.value) / short_rule_gap) < fine.log_size()))
    return kronrod(term, stretch);
  fine.log_scale += std::log(radius);
  return fine;
}

}  // namespace

std::vector<double> knots_of(const Expr& formula) {
  std::vector<double> all;
  if (!formula.has_table()) return all;
  for (const Expr& node : NodeOrder({&formula, 1}).nodes) {
    if (!has_knots(node) || node.variables() == 0) continue;
    const std::optional<Expr> places = solved(node.arg(0), Expr::datum(node.primitive().knots));
    if (!places || places->op() != Op::datum) return {};
    std::copy_if(places->table().begin(), places->table().end(), std::back_inserter(all),
                 [](double x) { return std::isfinite(x); });
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

Expr take_tables(LogForm& form) {
  Expr product = 1;
  for (const auto& [value, coefficient] : form.sum.terms()) {
    if (value.op() != Op::log || coefficient != 1) continue;
    const Expr& size = value.arg(0);
    const Expr& table = size.op() == Op::abs ? size.arg(0) : size;
    if (!has_knots(table)) continue;
    form.sum.add_term(value, -1);
    product = product * size;
    // The condition that it is positive is then no jump.
    form.guard = rewritten(form.guard, [&](const Expr& part) {
      return part.digest() == less(0, table).digest() ? std::optional<Expr>(1) : std::nullopt;
    });
  }
  return product;
}

double widest_stretch(const Axis& cell, std::span<const double> knots) {
  double widest = 0;
  double start = cell.lower;
  for (const double knot : knots) widest = std::max(widest, knot - std::exchange(start, knot));
  return std::max(widest, cell.upper - start);
}

Integral between_knots(const Term& term, const Axis& cell, std::span<const double> knots) {
  Integral sum;
  double start = cell.lower;
  for (const double knot : knots) sum.add(on_stretch(term, {std::exchange(start, knot), knot}));
  sum.add(on_stretch(term, {start, cell.upper}));
  return sum;
}

}  // namespace salvage
