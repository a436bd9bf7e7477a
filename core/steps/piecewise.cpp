#include "core/steps/piecewise.hpp"

#include "core/base/heap.hpp"
#include "core/base/text.hpp"
#include "core/density/rounding.hpp"
#include "core/integral/quadrature.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

using Step = Piecewise::Step;

// The narrowest step beside 0: its height, the inverse, and a power of either are still doubles.
constexpr double finest = 0x1p-900;

// The sliver beside any other pole is 2^-46 of its place, or 64 doubles.
constexpr int sliver_exponent = -46;

// The doubt in a sliver's extrapolated mass, as a share of the whole, above which it is refused.
constexpr double sliver_error = 1e-2;

// The share of the mass that the steps may leave out in a tail. It takes 1e12 draws to miss it.
constexpr double negligible_tail = 1e-12;

// A tail that can be followed this far ends for want of doubles, and not of a better formula.
constexpr double remote = 0x1p100;

// The acceptance rates at which cutting stops: a costly density gets fewer steps, as each takes a
// few of its evaluations. Below the least, a proposal of the user's would do better.
constexpr double aim = 0.99, costly_aim = 0.96, least_acceptance = 0.25;
constexpr size_t costly_size = 1000;

// To follow the noise of a long table takes a step for each point. Beyond so many, a lower rate
// does.
constexpr size_t steps_for_a_table = 20'000;
constexpr double table_aim = 0.5;

// As for box_budget(), and the accuracy of the mass that the acceptance rate is judged by.
constexpr double step_work = 4e6, mass_tolerance = 1e-6;

// A sliver has one point, whose w is then just under 1.
constexpr double sliver_headroom = 1e-12;

Error cannot_build(const std::string& reason) {
  return invalid("no envelope can be built: " + reason,
                 "give a proposal that behaves as the target does there");
}

double log_total(const std::vector<Step>& steps) {
  Integral total;
  for (const Step& step : steps) {
    if (step.log_mass == infinity) return infinity;
    total.add({.log_scale = step.log_mass, .size = 1});
  }
  return total.log_size();
}

// A step of no width that holds the mass of a stretch in which no draw can be placed.
Step stand_in(double x, const Integral& stretch, LineIntegrator& line, bool integer) {
  return {{x, x, integer},
          line.log_size().range(std::array{x}).hi + sliver_headroom,
          stretch.log_size()};
}

// The support as far as its tails can be followed.
Axis without_tails(const Axis& support, LineIntegrator& line, const Integral& whole,
                   std::vector<Step>& slivers) {
  Axis rest = support;
  const double origin = anchor_of(support);
  for (const double side : {-1.0, 1.0}) {
    double& end = side < 0 ? rest.lower : rest.upper;
    if (std::isfinite(end)) continue;
    double offset = 0;
    Integral tail;
    const auto is_enough = [&](bool integer) {
      offset = side * line.tail_start(origin, side, integer);
      tail = line.power_law_rest(origin, offset, true);
      return !tail.is_undecided() && !tail.diverges_at &&
             tail.log_size() - whole.log_size() < std::log(negligible_tail);
    };
    // Beyond 2^52 every double is an integer, and the steps can go on as if along a line.
    const bool is_covered = is_enough(support.integer) || (support.integer && is_enough(false));
    end = origin + offset;
    if (is_covered) continue;
    if (std::abs(offset) < remote || !tail.is_accurate(mass_tolerance)) {
      throw cannot_build(fmt::format(
          "the formula cannot be evaluated beyond {:.2g}, and the mass there is not negligible",
          end));
    }
    slivers.push_back(stand_in(end, tail, line, support.integer));
  }
  return rest;
}

// The stretches of the support that steps can cover: all but the last sliver beside each pole.
std::vector<Axis> coverable(const Axis& support, LineIntegrator& line, const Integral& whole,
                            std::vector<Step>& slivers) {
  Axis rest = without_tails(support, line, whole, slivers);
  std::vector<Axis> stretches;
  for (const double pole : whole.poles) {
    double gap = pole == 0 ? finest : std::ldexp(1.0, std::ilogb(pole) + sliver_exponent);
    if (pole == 0 &&
        !(line.log_size().range(std::array{rest.upper > 0 ? gap : -gap}).width() < plain_rounding))
      gap = near_limit;
    for (const double offset : {-gap, gap}) {
      if (!rest.range().holds(pole + offset)) continue;
      const Integral sliver = line.power_law_rest(pole, offset, false);
      // Its error counts as a share of the whole.
      if (sliver.diverges_at || !(sliver.log_scale + std::log(sliver.error) - whole.log_size() <
                                  std::log(sliver_error))) {
        throw cannot_build(fmt::format(
            "the mass within {:.2g} of the pole at x = {:.6g} cannot be told", gap, pole));
      }
      slivers.push_back(stand_in(pole + offset, sliver, line, false));
    }
    if (pole - gap > rest.lower) stretches.push_back({rest.lower, pole - gap});
    rest.lower = pole + gap;
  }
  if (rest.lower <= rest.upper) stretches.push_back(rest);
  return stretches;
}

// Where the formula is 0/0 or inf - inf but the density stays finite, the sliver is no pole's, and
// is left out of the proof as a negligible tail is.
bool is_harmless(const Step& sliver, const Integral& whole, Tape& log_density) {
  const double x = sliver.cell.lower;
  const auto nearest =
      std::min_element(whole.poles.begin(), whole.poles.end(),
                       [&](double a, double b) { return std::abs(a - x) < std::abs(b - x); });
  return nearest != whole.poles.end() &&
         sliver.log_mass - whole.log_size() < std::log(negligible_tail) &&
         sliver.log_height <= log_density.range(std::array{x + (x - *nearest)}).hi + plain_rounding;
}

// Far out on the integers a cell is cut as on a line, which ends where doubles do.
Axis as_cut(Axis cell) {
  cell.integer = cell.integer && (cell.lower < integer_limit && cell.upper > -integer_limit);
  return cell;
}

struct Draft {
  Step step;
  double log_waste;  // of the mass between the step and the least that the density may be
  bool operator<(const Draft& other) const { return log_waste < other.log_waste; }
};

Draft draft_of(Tape& log_density, const Axis& cell) {
  const Tape::Survey survey = log_density.survey({cell});
  const double width = survey.at_point.width();
  const double log_height =
      survey.range.hi + (std::isfinite(width) ? std::min(width, plain_rounding) : 0);
  const double log_mass = log_height + std::log(cell.measure());
  const bool is_final = is_atom(as_cut(cell), finest) || log_mass == -infinity;
  return {{cell, log_height, log_mass},
          is_final ? -infinity : log_mass + std::log(-std::expm1(-survey.range.width()))};
}

// Intervals bound the density itself, and what the kernel computes can be above it. The chance of
// that is about a step's share times the error, and where that is negligible the step stays.
void allow_for_rounding(Piecewise& built, Tape& log_density, const Linear& terms) {
  std::optional<Tape> summing;
  bool has_risen = false;
  for (Step& step : built.steps) {
    const Tape::Survey survey = log_density.survey({step.cell});
    const double margin = step.log_height - survey.range.hi;
    double allowance = rounding_allowance(kernel_rounding(log_density, step.cell, survey), margin);
    if (allowance == 0) continue;
    // The plain range holds every value that is computed, in its own order, as at the crests of a
    // wave.
    if (!summing) summing.emplace(summing_error(terms));
    const double ceiling = log_density.range(Box{step.cell}).hi + summing->value(survey.point);
    allowance = std::fmin(allowance, ceiling - step.log_height);
    if (allowance < w_slack ||
        std::exp(step.log_mass - built.log_mass) * std::min(allowance, 1.0) < negligible_tail)
      continue;
    step.log_height += allowance;
    step.log_mass += allowance;
    has_risen = true;
  }
  if (has_risen) built.log_mass = log_total(built.steps);
}

// A loop rounds its terms as they are rounded when written out, and adds them less accurately.
bool may_be_rounded(const Piecewise& built, Tape& loop) {
  return std::any_of(built.steps.begin(), built.steps.end(), [&](const Step& step) {
    return rounding_allowance(kernel_rounding(loop, step.cell, loop.survey({step.cell}))) > 0;
  });
}

Piecewise built_above(const Distribution& target, Planner& planner) {
  Piecewise built;
  auto& [steps, log_mass, has_slivers] = built;
  LineIntegrator line(target.density, 1, target.support, planner);
  line.move_to(target.support, 0);
  // The heights are in the draws that a seed gives, and the mass and the rounding only judge them.
  std::optional<LineIntegrator> quicker;
  if (target.careful && target.careful->is_quicker)
    quicker.emplace(carefully(target).density, 1, target.support, planner);
  const Integral whole = (quicker ? *quicker : line).integrate(target.support, 0, mass_tolerance);
  if (!std::isfinite(whole.log_size()) || std::isnan(whole.error))
    throw cannot_build("quadrature cannot find the target's mass");
  std::vector<Step> slivers;
  Heap<Draft> drafts;
  const auto add = [&](const Axis& cell) { drafts.push(draft_of(line.log_size(), cell)); };
  for (const Axis& stretch : coverable(target.support[0], line, whole, slivers)) add(stretch);
  has_slivers = std::any_of(slivers.begin(), slivers.end(), [&](const Step& sliver) {
    return !is_harmless(sliver, whole, line.log_size());
  });

  const double enough = line.log_size().size() < costly_size ? aim : costly_aim;
  const size_t budget = box_budget(step_work, line.log_size().size());
  while (true) {
    steps = slivers;
    for (const Draft& draft : drafts.items) steps.push_back(draft.step);
    log_mass = log_total(steps);
    const bool is_long = line.log_size().formula().has_table() && drafts.size() > steps_for_a_table;
    if (whole.log_size() - log_mass >= std::log(is_long ? table_aim : enough) ||
        drafts.size() > budget || drafts.top().log_waste == -infinity)
      break;
    for (size_t cuts = 1 + drafts.size() / 16; cuts > 0 && drafts.top().log_waste > -infinity;
         --cuts) {
      const Axis cell = drafts.pop().step.cell;
      for (const Axis& half : halves(as_cut(cell), finest))
        add({half.lower, half.upper, cell.integer});
    }
  }
  if (!(whole.log_size() - log_mass >= std::log(least_acceptance))) {
    const Step& worst =
        *std::max_element(steps.begin(), steps.end(),
                          [](const Step& a, const Step& b) { return a.log_mass < b.log_mass; });
    throw cannot_build(
        fmt::format("interval arithmetic cannot bound the formula closely near {}; if that is "
                    "outside the range you meant, set lower= and upper=",
                    point_text({&worst.cell.lower, 1}, target.variables)));
  }
  std::erase_if(
      steps, [&](const Step& step) { return step.log_mass < built.log_mass + log_never_picked; });
  if (!quicker || !target.careful->is_only_quicker || may_be_rounded(built, quicker->log_size()))
    allow_for_rounding(built, line.log_size(), target.density.sum);
  if (!(whole.log_size() - log_mass >= std::log(least_acceptance)))
    throw cannot_build("rounding swamps the formula");
  std::sort(steps.begin(), steps.end(), [](const Step& a, const Step& b) {
    return std::pair(a.cell.lower, a.cell.upper) < std::pair(b.cell.lower, b.cell.upper);
  });
  return built;
}

}  // namespace

Piecewise Piecewise::above(const Distribution& target, Planner& planner) {
  return planner.remembered(Digest(target.density.expr().digest())
                                .add(inside(target.support).digest())
                                .add(target.identity),
                            [&] { return built_above(target, planner); });
}

void Piecewise::fields(Fields& field) {
  Box cells;
  std::vector<double> log_heights;
  std::vector<double> log_masses;
  for (const Step& step : steps) {
    cells.push_back(step.cell);
    log_heights.push_back(step.log_height);
    log_masses.push_back(step.log_mass);
  }
  box_field(field, "cells", cells);
  field("log_heights", log_heights);
  field("log_masses", log_masses);
  field("log_mass", log_mass);
  field("has_slivers", has_slivers, true);
  Fields::require(
      !cells.empty() && cells.size() == log_heights.size() && cells.size() == log_masses.size(),
      "cells");
  steps.clear();
  for (size_t k = 0; k < cells.size(); ++k)
    steps.push_back({cells[k], log_heights[k], log_masses[k]});
}

LogForm Piecewise::ratio(LogForm density) {
  density.sum.add_term(log_of(Expr::variable(1)), 1);
  return density;
}

std::vector<Blur> Piecewise::blurs(double least_share) const {
  std::vector<Blur> found;
  for (size_t k = 0; has_slivers && k < steps.size(); ++k) {
    const double x = steps[k].cell.lower;
    const bool is_far = std::abs(x) >= remote && (k == 0 || k + 1 == steps.size());
    if (x != steps[k].cell.upper || (steps[k].cell.integer && !is_far) ||
        steps[k].log_mass - log_mass < std::log(least_share))
      continue;
    // A sliver lies on the side where no step adjoins it.
    const bool is_left = k + 1 < steps.size() && steps[k + 1].cell.lower == x;
    const double gap = is_far ? infinity
                       : std::abs(x) <= near_limit
                           ? std::abs(x)
                           : std::ldexp(1.0, std::ilogb(x * (1 + 0x1p-44)) + sliver_exponent);
    found.push_back({0, x + (is_left ? -gap : gap), x});
  }
  return found;
}

double Piecewise::quantile(double p) const {
  for (const Step& step : steps) {
    const double share = std::exp(step.log_mass - log_mass);
    if (p <= share) return step.cell.lower + p / share * (step.cell.upper - step.cell.lower);
    p -= share;
  }
  return steps.back().cell.upper;
}

}  // namespace salvage
