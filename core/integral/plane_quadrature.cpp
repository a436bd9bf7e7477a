#include "core/integral/plane_quadrature.hpp"

#include "core/integral/outer_strips.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// Of each inner integral. The outer one aims at thirty times that, which is still within
// known_integral.
constexpr double tolerance = 1e-9, outer_tolerance = 30 * tolerance;

// The share of that tolerance that one strip may use up, of the hundred or so that there may be.
constexpr double share_of_a_strip = 0.01;

// Enough to close in on two jumps that no strip ends at.
constexpr size_t most_halvings = 100;

// A formula of more steps, or a sum of more rows, could not finish within any budget.
constexpr size_t most_steps = 400;
constexpr double most_rows = 2000;

// Mass at the limit of the search, of e^-12 of the whole per unit of log distance, goes on for
// ever.
constexpr double log_lasting = -12;

// The distance of a neighbouring line, as a share of its place.
constexpr double neighbour = 1e-4;

// The integral along the second axis at x, and the log of an error in it that is small enough.
using Inner = std::function<Integral(double x, double log_floor)>;

struct Panel {
  Axis axis;
  Integral integral;
  [[nodiscard]] double log_error() const { return integral.log_scale + std::log(integral.error); }
};

Integral over_strips(const Inner& inner, std::vector<Strip> strips) {
  std::vector<Panel> panels;
  Integral total;
  const auto log_spare = [&] { return total.log_size() + std::log(share_of_a_strip * tolerance); };
  const auto add = [&](const Axis& axis) {
    const double log_floor = log_spare() - std::log(axis.upper - axis.lower);
    panels.push_back(
        {axis, kronrod_with_ends([&](double x) { return inner(x, log_floor); }, axis)});
  };
  // The heaviest come first, so that the light ones need less care, or none.
  std::stable_sort(strips.begin(), strips.end(), [](const Strip& a, const Strip& b) {
    return a.log_mass_bound > b.log_mass_bound;
  });
  for (const Strip& strip : strips) {
    if (strip.log_mass_bound <= log_spare()) break;
    add(strip.axis);
    total.add(panels.back().integral);
  }
  for (size_t k = 0;
       k < most_halvings && !total.diverges_at && total.error > outer_tolerance * total.size; ++k) {
    const auto worst = std::max_element(
        panels.begin(), panels.end(),
        [](const Panel& a, const Panel& b) { return a.log_error() < b.log_error(); });
    const Axis axis = worst->axis;
    if (is_atom(axis)) break;
    panels.erase(worst);
    for (const Axis& half : halves(axis)) add(half);
    total = {};
    for (const Panel& panel : panels) total.add(panel.integral);
  }
  return total;
}

Integral over_rows(const Inner& inner, const Axis& rows) {
  if (rows.upper - rows.lower > most_rows) return Integral::undecided();
  Integral total;
  for (int k = 0; k <= rows.upper - rows.lower; ++k) total.add(inner(rows.lower + k, -infinity));
  return total;
}

}  // namespace

Integral integrate(const LogForm& density, const Expr& h, const Box& support, Planner& planner,
                   uint64_t budget) {
  if (support.size() > (budget > 0 ? 2 : 1)) return Integral::undecided();
  LineIntegrator line(density, h, support, planner);
  if (support.size() == 1) return line.integrate(support, 0);
  if (line.log_size().size() > most_steps) return Integral::undecided();

  const uint64_t deadline = planner.spent() + budget;
  const Inner inner = [&](double x, double log_floor) {
    if (planner.spent() > deadline) return Integral::undecided();
    const auto at = [&](double place) {
      return line.integrate({{place, place}, support[1]}, 1, tolerance, log_floor);
    };
    Integral here = at(x);
    if (!here.diverges_at || support[0].integer) return here;
    // One line has no area, so its neighbour must diverge too.
    const double step = neighbour * std::min(std::abs(x) + near_limit * 0x1p100,
                                             support[0].upper - support[0].lower);
    return at(x + step <= support[0].upper ? x + step : x - step).diverges_at
               ? here
               : Integral::undecided();
  };
  const std::vector<Strip> strips = outer_strips(line.log_size().formula(), support, planner);
  if (strips.empty()) return {};
  if (support[0].integer) return over_rows(inner, strips[0].axis);
  Integral total = over_strips(inner, strips);
  if (total.is_undecided()) return total;
  for (const double end : {strips.front().axis.lower, strips.back().axis.upper}) {
    if (std::abs(end) == far_limit &&
        inner(end, -infinity).log_size() + std::log(far_limit) > total.log_size() + log_lasting) {
      total.diverges_at = end * infinity;
    }
  }
  return total;
}

}  // namespace salvage
