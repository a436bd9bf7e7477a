#include "core/fit/clues.hpp"

#include <set>

#include "core/fit/climb.hpp"
#include "core/formula/linear.hpp"
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

constexpr size_t most_bowls = 64, most_numbers = 200, values_of_a_column = 8;

// The search by intervals: a tolerance, and work as for box_budget(). A long formula is spared it.
constexpr double tolerance = 0.1, search_work = 1e5;
constexpr size_t longest_searched = 1000;

bool is_sum(const Expr& formula) {
  const Op op = formula.op();
  return op == Op::add || op == Op::subtract || op == Op::negate ||
         ((op == Op::multiply || op == Op::divide) && formula.arg(1).is_constant()) ||
         (op == Op::multiply && formula.arg(0).is_constant());
}

// Minus the sum of the squares and absolute values among the terms of a formula.
Expr bowl_of(const Expr& formula) {
  Expr bowl = 0;
  for (const auto& [value, coefficient] : Linear::of(formula).terms()) {
    const bool is_even = value.op() == Op::abs ||
                         (value.op() == Op::pow && value.arg(1).is_constant() &&
                          value.arg(1).value() > 0 && std::fmod(value.arg(1).value(), 2) == 0);
    if (is_even && !value.has_data()) bowl = bowl - std::abs(coefficient) * power(value.arg(0), 2);
  }
  return bowl;
}

template <class Item>
std::vector<Item> thinned(const std::vector<Item>& all, size_t most) {
  std::vector<Item> some;
  for (size_t k = 0, count = std::min(all.size(), most); k < count; ++k)
    some.push_back(all[k * all.size() / count]);
  return some;
}

}  // namespace

void add_clues(Quarry& quarry, const Expr& log_density, Planner& planner) {
  const size_t dimension = quarry.support.size();
  std::map<Digest, Expr> bowls;
  std::set<double> numbers;
  rewritten(log_density, [&](const Expr& part) {
    if (part.op() == Op::datum) {
      for (const double x : thinned(part.table(), values_of_a_column)) numbers.insert({x, -x});
    }
    if (part.is_constant() && std::abs(part.value()) < far_limit)
      numbers.insert({part.value(), -part.value()});
    for (const Expr& arg : part.args()) {
      if (is_sum(part) || part.variables() == 0) break;
      if (const Expr bowl = bowl_of(arg); bowl.variables() != 0) bowls.emplace(bowl.digest(), bowl);
    }
    return std::nullopt;
  });
  for (const Axis& axis : quarry.support) {
    std::vector<double> within;
    std::copy_if(numbers.begin(), numbers.end(), std::back_inserter(within),
                 [&](double x) { return axis.range().holds(x); });
    quarry.landmarks.push_back(thinned(within, most_numbers));
  }

  Location origin;
  for (const Axis& axis : quarry.support)
    origin.push_back(axis.is_bounded()
                         ? std::lerp(axis.lower, axis.upper, off_centre)
                         : anchor_of(axis) +
                               (std::isfinite(axis.upper) ? -off_centre : off_centre));
  if (Tape(log_density).size() <= longest_searched) {
    PeakSearch search(log_density, planner);
    search.prove(quarry.support, tolerance, search_work);
    if (search.has_peak() && !search.pole && length_of(search.best_at) < std::sqrt(far_limit))
      quarry.hints.push_back(search.best_at);
  }
  std::vector<Expr> all;
  for (const auto& entry : bowls) all.push_back(entry.second);
  for (const Expr& bowl : thinned(all, most_bowls)) {
    // Variables that it lacks stay where they are.
    Expr held = bowl;
    for (size_t i = 0; i < dimension; ++i) {
      if ((bowl.variables() >> i & 1U) == 0) held = held - power(Expr::variable(i) - origin[i], 2);
    }
    const Surface surface =
        surface_of(select(less(-infinity, held), held, -infinity), dimension, planner);
    const Location bottom =
        Climb{.most_steps = 8}.from({origin, Square(dimension, 1)}, surface).shape.centre;
    for (size_t i = 0; i < dimension; ++i) {
      if ((bowl.variables() >> i & 1U) != 0) quarry.landmarks[i].push_back(bottom[i]);
    }
    if (length_of(bottom) < std::sqrt(far_limit)) quarry.hints.push_back(bottom);
  }
}

}  // namespace salvage
