#include "core/envelope/bound.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/envelope/coverage.hpp"
#include "core/sampler/pilot.hpp"
#include "core/search/cells.hpp"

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

std::string describe(const Supremum& supremum) {
  const std::string place = point_text(supremum.at);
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
  field("doubt", supremum.doubt, Doubt::support);
}

Bound find_bound(const Distribution& target, const Distribution& proposal, Planner& planner,
                 double effort) {
  check_same_space(target, proposal);
  const Coverage coverage = check_coverage(target, proposal, planner, effort);
  if (coverage.missed_point) {
    return {Bound::Status::support_mismatch,
            fmt::format("no bound exists: {} of the target's mass lies where the proposal never "
                        "draws, as at {}; the proposal's support is within {}",
                        coverage.missed_share, point_text(*coverage.missed_point),
                        box_text(proposal.support)),
            {.at = *coverage.missed_point}};
  }
  const SamplerPtr sampler = proposal.sampler(planner);
  const LogForm ratio = ratio_of(target.density, proposal.density);
  const auto starts = [&] {
    return pilot_points(*sampler, box_budget(4e4 * effort, ratio.sum.terms().size() + 1) + 8);
  };
  Supremum supremum = find_supremum(ratio, intersection(target.support, proposal.support),
                                    sampler->reach, starts, planner, effort);
  if (supremum.kind == Supremum::Kind::finite && !std::isfinite(supremum.seen)) {
    throw bad_input(fmt::format("we found no point at which {} is positive", target.text),
                    "check the formula, and narrow its range with lower= and upper=");
  }
  if (!coverage.is_proved) supremum.doubt = Doubt::support;
  supremum.certified = supremum.certified && supremum.doubt == Doubt::none;
  return {
      supremum.kind == Supremum::Kind::finite ? Bound::Status::finite : Bound::Status::unbounded,
      describe(supremum), supremum};
}

}  // namespace salvage
