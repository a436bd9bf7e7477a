// Draws from a step function, and by rejection from the density under it.
#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/steps/piecewise.hpp"
#include "core/steps/step_kernel.hpp"

namespace salvage {
namespace {

class StepSampler final : public PointSampler {
 public:
  StepSampler(const Piecewise& envelope, const std::vector<double>& by_step)
      : table_(masses_of(envelope)) {
    const bool integer = envelope.steps[0].cell.integer;
    reach = {{envelope.steps.front().cell.lower, envelope.steps.back().cell.upper, integer},
             {infinity, 0}};
    work_each = work::step_draw;
    for (size_t k = 0; k < by_step.size(); ++k) {
      const Axis& cell = envelope.steps[k].cell;
      steps_.push_back({cell.lower, cell.measure(), cell.upper, by_step[k]});
      reach[1] = {std::min(reach[1].lower, by_step[k]), std::max(reach[1].upper, by_step[k])};
    }
  }

  void draw(const Positions& at, uint32_t /*first_block*/, const double* u,
            double* const* out) const override {
    place_in_steps(steps_.data(), reach[0].integer, table_.pick(u, at.count), at.count, out[0],
                   out[1]);
  }

 private:
  static std::vector<double> masses_of(const Piecewise& envelope) {
    std::vector<double> masses;
    for (const Piecewise::Step& step : envelope.steps) masses.push_back(envelope.share_of(step));
    return masses;
  }

  AliasTable table_;
  std::vector<Quad> steps_;
};

SamplerPtr sampler_for(const Distribution& distribution, Planner& planner) {
  if (distribution.dimension() > 1) {
    throw bad_input(fmt::format("we cannot draw from {}", excerpt(distribution.text)),
                    "in several dimensions propose from a product, a mixture, mvnormal or mvt");
  }
  const Piecewise envelope =
      planner.find({"sampler_steps", "a sampler for the proposal"}, distribution.identity,
                   [&] { return Piecewise::above(distribution, planner); });
  const SamplerPtr steps = envelope.sampler();
  Recipe attempt(planner);
  const Expr x = attempt.draws_of(steps)[0];  // the recipe's variables are the sampler's columns
  return rejection_sampler(attempt.finish(
      {x,
       acceptance_weight(Piecewise::ratio(distribution.density), envelope.log_mass, steps->reach)},
      distribution.support));
}

}  // namespace

SamplerPtr Piecewise::sampler() const {
  std::vector<double> inverses;
  for (const Step& step : steps) inverses.push_back(inverse_density(step));
  return sampler(inverses);
}

SamplerPtr Piecewise::sampler(const std::vector<double>& by_step) const {
  return std::make_shared<StepSampler>(*this, by_step);
}

Distribution with_step_sampler(Distribution distribution) {
  distribution.draws_from_steps = true;
  distribution.draw = [copy = distribution](Recipe& recipe) {
    return recipe.draws_of(sampler_for(copy, recipe.planner));
  };
  return distribution;
}

}  // namespace salvage
