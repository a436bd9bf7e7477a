#include "core/envelope/bound.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/envelope/coverage.hpp"
#include "core/search/cells.hpp"
#include "core/simd/scratch.hpp"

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
  if (!supremum.doubt.empty()) return "the bound holds where we could look: " + supremum.doubt;
  if (!supremum.certified) {
    return "the bound is the largest value that a global search found; interval arithmetic could "
           "not "
           "prove it within its budget, so it rests on the check of every draw";
  }
  return fmt::format(
      "the bound is proved by interval arithmetic over {}, and its logarithm is within {:.1e} of "
      "the least",
      box_text(supremum.proved_over), std::max(supremum.upper - supremum.seen, 1e-16));
}

}  // namespace

void for_pilot_batches(const PointSampler& sampler,
                       const std::function<bool(double* const*)>& take) {
  const Scratch uniforms(2);
  const Scratch columns(sampler.reach.size());
  Positions at{.count = batch_size};
  do {
    fill_uniforms(at, 0, uniforms[0], uniforms[1]);
    sampler.draw(at, 1, uniforms[0], columns.data());
    at.proposal += batch_size;
  } while (take(columns.data()));
}

std::vector<std::vector<double>> pilot_points(const PointSampler& sampler, size_t count) {
  std::vector<std::vector<double>> points;
  for_pilot_batches(sampler, [&](double* const* columns) {
    for (size_t j = 0; j < batch_size && points.size() < count; ++j) {
      points.emplace_back();
      for (size_t i = 0; i < sampler.reach.size(); ++i) points.back().push_back(columns[i][j]);
    }
    return points.size() < count;
  });
  return points;
}

Bound find_bound(const Distribution& target, const Distribution& proposal, double effort) {
  check_same_space(target, proposal);
  const Coverage coverage = check_coverage(target, proposal, effort);
  if (coverage.missed_point) {
    return {Bound::Status::support_mismatch,
            fmt::format("no bound exists: {} of the target's mass lies where the proposal never "
                        "draws, as at {}; the proposal's support is within {}",
                        coverage.missed_share, point_text(*coverage.missed_point),
                        box_text(proposal.support)),
            {.at = *coverage.missed_point}};
  }
  const SamplerPtr sampler = proposal.sampler();
  const LogForm ratio = ratio_of(target.density, proposal.density);
  const auto starts = [&] {
    return pilot_points(*sampler, box_budget(4e4 * effort, ratio.sum.terms().size() + 1) + 8);
  };
  Supremum supremum = find_supremum(ratio, intersection(target.support, proposal.support),
                                    sampler->reach, starts, effort);
  if (supremum.kind == Supremum::Kind::finite && !std::isfinite(supremum.seen)) {
    throw bad_input(fmt::format("we found no point at which {} is positive", target.text),
                    "check the formula, and narrow its range with lower= and upper=");
  }
  if (!coverage.is_proved)
    supremum.doubt =
        "we found no mass outside the proposal's support, but could not prove that there is none";
  supremum.certified = supremum.certified && supremum.doubt.empty();
  return {
      supremum.kind == Supremum::Kind::finite ? Bound::Status::finite : Bound::Status::unbounded,
      describe(supremum), supremum};
}

}  // namespace salvage
