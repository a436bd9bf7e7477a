#include "core/base/text.hpp"
#include "core/envelope/proposal.hpp"
#include "core/formula/tape.hpp"

namespace salvage {
namespace {

class StepProposal final : public Proposal {
 public:
  StepProposal(Piecewise steps, const Box& of_target) : built_(std::move(steps)) {
    text = "a built envelope of " + counted(built_.steps.size(), "step");
    identity.add("steps");
    support = of_target;
    blurs = built_.blurs(noticeable_share);
    is_built = true;
  }

  [[nodiscard]] SamplerPtr sampler(Planner& /*planner*/) const override { return built_.sampler(); }

  [[nodiscard]] const Piecewise* steps() const override { return &built_; }

  [[nodiscard]] LogForm ratio(const Distribution& target) const override {
    return Piecewise::ratio(target.density);
  }

  [[nodiscard]] PointFunction log_density() const override {
    return [built = built_](std::span<const double> x) {
      const auto step = std::partition_point(built.steps.begin(), built.steps.end(),
                                             [&](const auto& s) { return s.cell.upper < x[0]; });
      return step == built.steps.end() || step->cell.lower > x[0]
                 ? -infinity
                 : step->log_height - built.log_mass;
    };
  }

  [[nodiscard]] PointFunction log_ratio_at(const Distribution& target) const override {
    return [f = at_points(target.density.expr()), g = log_density()](std::span<const double> x) {
      return f(x) - g(x);
    };
  }

 private:
  Piecewise built_;
};

}  // namespace

ProposalPtr step_proposal(Piecewise steps, const Box& support) {
  return std::make_shared<StepProposal>(std::move(steps), support);
}

Bound bound_of(const Piecewise& steps) {
  const Axis covered{steps.steps.front().cell.lower, steps.steps.back().cell.upper};
  return {.message = fmt::format(
              "each step is proved by interval arithmetic to lie above the target, over [{:.6g}, "
              "{:.6g}]{}",
              covered.lower, covered.upper,
              steps.has_slivers ? "; the mass of the last sliver beside a pole, or of a tail "
                                  "beyond that, is extrapolated, not proved"
                                : ", which holds all but 1e-12 of its mass"),
          .supremum = {.seen = steps.log_mass,
                       .upper = steps.log_mass,
                       .certified = !steps.has_slivers,
                       .proved_over = {covered}}};
}

}  // namespace salvage
