#include "core/scheme/termination.hpp"

#include "core/base/text.hpp"
#include "core/formula/asymptote.hpp"

namespace salvage {

Damping::Damping(const Expr& of_step) : formula(of_step), program_({of_step}) {
  evaluate(1, first_values_.data());
}

void Damping::evaluate(uint64_t first, double* values) const {
  std::array<double, batch_size> steps;
  for (size_t j = 0; j < batch_size; ++j) steps[j] = real(first + j);
  program_.run(std::array{steps.data()}.data(), &values, batch_size);
  for (size_t j = 0; j < batch_size; ++j) {
    if (values[j] >= 0 && values[j] <= 1) continue;
    throw bad_input(
        fmt::format("damping is {} at i = {}, but must be from 0 to 1", values[j], first + j),
        "i counts from 1; min(1, ...) keeps a formula from going above 1");
  }
}

double Damping::Reader::at(uint64_t step) {
  if (step <= batch_size) return damping_.first_values_[step - 1];
  if (first_ == 0 || step < first_ || step >= first_ + batch_size)
    damping_.evaluate(first_ = step, values_.data());
  return values_[step - first_];
}

Termination::Termination(const Schedule& schedule, const Damping& damping, bool restart) {
  const bool is_cyclic = schedule.period() > 0;
  const uint64_t horizon = !is_cyclic ? 100 : damping.formula.is_constant() ? 1000 : 1'000'000;
  Damping::Reader reader(damping);
  double log_unfinished = 0;
  double sure_steps = 0;
  mean_steps = 0;
  for (uint64_t step = 1; step <= horizon; ++step) {
    const double chance = reader.at(step) * schedule.at(step).envelope.rough_acceptance;
    if (step <= 500) mean_steps += std::exp(log_unfinished);
    sure_steps += real(chance >= 1 - 1e-15);
    log_unfinished += std::log1p(-chance);
  }

  const double unfinished = std::exp(log_unfinished);

  // A cycle's rates are bounded away from 0, so its eps diverge when the damping does. And eps
  // never exceeds the damping, whatever the schedule.
  const Asymptote far = Asymptote::of(damping.formula, real(horizon));
  const double rest = far.sum_beyond(real(horizon));
  if ((is_cyclic && far.sum_diverges()) || (restart && sure_steps > 0)) {
    sure_draws = infinity;
    verdict = "valid: every draw is sure to end";
  } else if (std::isfinite(rest)) {
    sure_draws = sure_steps;
    const std::string least = fmt::format("{:.4g}", 1 - unfinished);
    const std::string most = fmt::format("{:.4g}", 1 - unfinished * std::max(0.0, 1 - rest));
    verdict =
        sure_steps > 0
            ? fmt::format("invalid after {}: a later one may never end",
                          counted(static_cast<uint64_t>(sure_steps), "draw"))
            : fmt::format("invalid: the chance that {} draw ever ends is {}",
                          restart ? "a" : "the first",
                          least == most ? least : fmt::format("between {} and {}", least, most));
  } else {
    verdict = fmt::format(
        "undecided: the first draw outlasts {} steps with chance {}, but we could not "
        "prove whether the sum of the chances diverges",
        with_commas(horizon), from_log(log_unfinished, 3));
  }
}

}  // namespace salvage
