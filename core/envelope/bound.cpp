#include "core/envelope/bound.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/density/rounding.hpp"
#include "core/envelope/coverage.hpp"
#include "core/sampler/pilot.hpp"
#include "core/search/cells.hpp"
#include "core/search/peak_search.hpp"

namespace salvage {
namespace {

void check_same_space(const Distribution& target, const Distribution& proposal) {
  if (target.dimension() != proposal.dimension()) {
    throw bad_input(fmt::format("the target has {}, and the proposal has {}",
                                counted(target.dimension(), "dimension"), proposal.dimension()),
                    "give one proposal per axis, as in product(cauchy(0, 1), cauchy(0, 1))");
  }
  for (size_t i = 0; i < target.dimension(); ++i) {
    if (target.support[i].integer == proposal.support[i].integer) continue;
    const bool discrete = target.support[i].integer;
    throw bad_input(fmt::format("the target is {}, and the proposal is not",
                                discrete ? "discrete" : "continuous"),
                    discrete ? "propose from a family on the integers, such as geometric(p)"
                             : "propose from a continuous family, such as cauchy(0, 1)");
  }
}

// Intervals bound the ratio itself. What the kernel computes can be above it: at the supremum, and
// wherever else draws come near that.
void allow_for_rounding(Supremum& supremum, const Expr& formula, const PointSampler& sampler,
                        Planner& planner) {
  constexpr double work = 2e3;  // as for box_budget(): up to a hundred points
  constexpr double most_above_drawn = 16;
  Tape tape(formula, &planner);
  const double upper = supremum.upper;
  std::vector<std::vector<double>> points = pilot_points(sampler, box_budget(work, tape.size()));
  points.push_back(supremum.at);
  double largest_drawn = 0;
  for (const std::vector<double>& point : points) {
    double error = kernel_rounding(tape, point);
    // A supremum far out, where nothing is drawn, may have a rounding of its own.
    if (&point == &points.back()) error = std::min(error, most_above_drawn * largest_drawn);
    largest_drawn = std::max(largest_drawn, error);
    const Interval value = tape.range(point);
    const double allowance = rounding_allowance(error, std::min(value.width(), hidden_by_rounding));
    if (allowance > 0 && std::isfinite(value.hi) && value.hi + 2 * allowance > upper)
      supremum.upper = std::max(supremum.upper, upper + allowance);
  }
}

std::string describe(const Supremum& supremum, const Distribution& target) {
  const std::string place = point_text(supremum.at, target.variables);
  if (supremum.kind == Supremum::Kind::pole) {
    return fmt::format("no bound exists: the ratio f/g has a pole at {}", place);
  }
  if (supremum.kind == Supremum::Kind::tail) {
    return fmt::format(
        "no bound exists: the proposal's tail is too light, and f/g grows without limit towards {}",
        place);
  }
  if (supremum.doubt != Doubt::none)
    return "the bound holds where we could look: " + doubt_text(supremum.doubt);
  if (!supremum.certified) {
    return "the bound is the largest value that a global search found; interval arithmetic could "
           "not prove it within its budget, so it rests on the check of every draw";
  }
  return fmt::format(
      "the bound is proved by interval arithmetic over {}, and its logarithm is within {:.1e} of "
      "the least",
      box_text(supremum.proved_over), std::max(supremum.upper - supremum.seen, 1e-16));
}

}  // namespace

void Bound::fields(Fields& field) {
  field("status", status, Status::support_mismatch);
  field("message", message);
  field("kind", supremum.kind, Supremum::Kind::tail);
  field("seen", supremum.seen);
  field("upper", supremum.upper);
  field("at", supremum.at);
  field("certified", supremum.certified, true);
  box_field(field, "proved_over", supremum.proved_over);
  field("doubt", supremum.doubt, Doubt::end_of_range);
}

Bound find_bound(const Distribution& target, const Distribution& proposal, Planner& planner,
                 double effort) {
  check_same_space(target, proposal);
  const Coverage coverage = check_coverage(target, proposal, planner, effort);
  if (coverage.missed_point) {
    return {Bound::Status::support_mismatch,
            fmt::format("no bound exists: {} of the target's mass lies where the proposal never "
                        "draws, as at {}; the proposal's support is within {}",
                        coverage.missed_share, point_text(*coverage.missed_point, target.variables),
                        box_text(proposal.support)),
            {.at = *coverage.missed_point}};
  }
  const SamplerPtr sampler = proposal.sampler(planner);
  const LogForm ratio = ratio_of(target.density, proposal.density);
  const Box box = intersection(target.support, proposal.support);
  Supremum supremum = find_supremum(ratio, box, *sampler, planner, effort);
  if (supremum.kind == Supremum::Kind::finite && !std::isfinite(supremum.seen)) {
    throw bad_input(fmt::format("we found no point at which {} is positive", target.text),
                    "check the formula, and narrow its range with lower= and upper=");
  }
  if (supremum.kind == Supremum::Kind::finite && effort >= 1)
    allow_for_rounding(supremum, log_ratio(ratio, box), *sampler, planner);
  // A ratio that is highest where the target was cut off may well go on rising.
  for (const double end : target.cut_ends) {
    if (Tape(log_ratio(ratio, box)).range(std::array{end}).hi >= supremum.seen)
      supremum.doubt = Doubt::hidden_tail;
  }
  if (!coverage.is_proved) supremum.doubt = Doubt::support;
  supremum.certified = supremum.certified && supremum.doubt == Doubt::none;
  return {
      supremum.kind == Supremum::Kind::finite ? Bound::Status::finite : Bound::Status::unbounded,
      describe(supremum, target), supremum};
}

}  // namespace salvage
