#include "core/integral/integral.hpp"

#include "core/stats/special.hpp"

namespace salvage {
namespace {

// How far inside a cell its end is tried, as a share of its radius: the end itself may be a pole.
constexpr double end_inset = 1e-6;

// The polynomial through the values at the nodes, at t.
Integral extrapolated(const std::vector<Integral>& values, double t) {
  const auto& rule = kronrod_rule();
  Integral sum;
  for (size_t k = 0; k < rule.size(); ++k) {
    double weight = 1;
    for (size_t i = 0; i < rule.size(); ++i)
      weight *= i == k ? 1 : (t - rule[i].x) / (rule[k].x - rule[i].x);
    sum.add(values[k], weight);
  }
  return sum;
}

}  // namespace

void Integral::add(const Integral& part, double factor) {
  if (part.diverges_at) diverges_at = part.diverges_at;
  if (part.log_scale == -infinity) return;
  if (part.log_scale > log_scale) {
    const double shrink = std::exp(log_scale - part.log_scale);
    value *= shrink;
    size *= shrink;
    error *= shrink;
    log_scale = part.log_scale;
  }
  factor *= std::exp(part.log_scale - log_scale);
  value += factor * part.value;
  size += factor * part.size;
  error += factor * part.error;
}

Integral kronrod(const Term& term, const Axis& cell) {
  const double radius = cell.upper / 2 - cell.lower / 2;
  Integral fine;
  Integral coarse;
  for (const KronrodNode& node : kronrod_rule()) {
    const Integral value = term(cell.lower + radius * (1 + node.x));
    fine.add(value, node.weight);
    coarse.add(value, node.gauss_weight);
  }
  fine.error += std::abs(fine.value - coarse.value);
  fine.log_scale += std::log(radius);
  return fine;
}

Integral kronrod_with_ends(const Term& term, const Axis& cell) {
  std::vector<Integral> values;
  Integral sum = kronrod([&](double x) { return values.emplace_back(term(x)); }, cell);
  const double radius = cell.upper / 2 - cell.lower / 2;
  const double unseen_width = radius * (1 - kronrod_rule().back().x);
  for (const double t : {end_inset - 1, 1 - end_inset}) {
    Integral miss = extrapolated(values, t);
    miss.add(term(cell.lower + radius * (1 + t)), -1);
    if (std::isfinite(miss.value))
      sum.add_error(miss.log_scale + std::log(std::abs(miss.value) * unseen_width));
  }
  return sum;
}

}  // namespace salvage
