// Cuts a line into steps, the most wasteful first.
#include "core/base/heap.hpp"
#include "core/base/text.hpp"
#include "core/density/rounding.hpp"
#include "core/search/cells.hpp"
#include "core/steps/slivers.hpp"

namespace salvage {
namespace {

using Step = Piecewise::Step;

// The acceptance rates at which cutting stops: a costly density gets fewer steps, as each takes a
// few of its evaluations. Below the least, a proposal of the user's would do better.
constexpr double aim = 0.99, costly_aim = 0.96, least_acceptance = 0.25;
constexpr size_t costly_size = 1000;

// To follow the noise of a long table takes a step for each point. Beyond so many, a lower rate
// does.
constexpr size_t steps_for_a_table = 20'000;
constexpr double table_aim = 0.5;

// As for box_budget().
constexpr double step_work = 4e6;

double log_total(const std::vector<Step>& steps) {
  Integral total;
  for (const Step& step : steps) {
    if (step.log_mass == infinity) return infinity;
    total.add({.log_scale = step.log_mass, .size = 1});
  }
  return total.log_size();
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
    if (allowance < w_slack || built.share_of(step) * std::min(allowance, 1.0) < negligible_tail)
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

}  // namespace salvage
