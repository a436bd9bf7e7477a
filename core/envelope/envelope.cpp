#include "core/envelope/envelope.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/envelope/precision.hpp"
#include "core/envelope/unrounded.hpp"
#include "core/integral/integral.hpp"
#include "core/sampler/pilot.hpp"
#include "core/simd/scratch.hpp"
#include "core/stats/paired_moments.hpp"

namespace salvage {
namespace {

// Effective numbers of draws: the pilot stops when its mean is good to 0.1%, and with fewer than
// ten it may have missed the region that holds nearly all the mass.
constexpr double enough_draws = 1e6, too_few_draws = 10;

// A pilot for the spread of w is worth its cost only beside a short run.
constexpr double draws_for_a_spread = 0x1p18, least_times_a_run = 4, most_times_a_run = 64;

struct PilotRate {
  double mean = 0, effective_draws = 0, draws = 0;
  void fields(Fields& field) {
    field("value", mean);
    field("effective_draws", effective_draws);
    field("draws", draws);
  }
};

PilotRate pilot_acceptance(const Envelope& envelope, Planner& planner) {
  const double budget = work::pilot_run / (envelope.work_each + work::pilot_proposal);
  double sum = 0;
  double squares = 0;
  double count = 0;
  envelope.for_pilot_draws(planner, [&](double* const* /*columns*/, const double* w) {
    for (size_t j = 0; j < batch_size; ++j) {
      sum += w[j];
      squares += w[j] * w[j];
    }
    count += batch_size;
    return count < budget && !(sum * sum > enough_draws * squares);
  });
  return {sum > 0 ? sum / count : 0.1 / count, squares > 0 ? sum * sum / squares : 0, count};
}

}  // namespace

void Envelope::for_pilot_draws(
    Planner& planner, const std::function<bool(double* const*, const double*)>& take) const {
  const Scratch scratch(1);
  double* const w = scratch[0];
  for_pilot_batches(*sampler, [&](double* const* drawn) {
    weight.run(drawn, &w, batch_size);
    for (size_t j = 0; j < batch_size; ++j) w[j] = w[j] > 0 ? std::min(w[j], 1.0) : 0;
    planner.spend(batch_size * (1 + weight.instructions.size()));
    return take(drawn, w);
  });
}

double Envelope::spread_of_w(double proposals, Planner& planner) const {
  const double budget =
      std::min({draws_for_a_spread, most_times_a_run * proposals, work::pilot_run / work_each});
  if (budget < least_times_a_run * proposals) return unknown;
  Moments moments;
  for_pilot_draws(planner, [&](double* const* /*columns*/, const double* w) {
    moments += moments_of(w, batch_size);
    return real(moments.count) < budget;
  });
  return std::sqrt(moments.variance()) / moments.mean;
}

Envelope::Envelope(FoundEnvelope found, Planner& planner, std::optional<double> given_log_bound)
    : FoundEnvelope(std::move(found)), log_bound(given_log_bound.value_or(bound.log_bound())) {
  if (!bound.exists()) throw refusal(planner);
  const Supremum& supremum = bound.supremum;
  if (given_log_bound && proposal->is_built && !proposal->is_searched)
    throw bad_input("a bound is given, but no proposal",
                    "give the proposal that it is for, or leave both out");
  if (bound.refutes(log_bound)) {
    throw invalid(
        fmt::format("the bound {} is too small: f/g reaches {}{}", from_log(log_bound, 10),
                    from_log(supremum.seen, 10),
                    supremum.at.empty() ? "" : " at " + point_text(supremum.at, target.variables)),
        fmt::format("leave the bound out, or give at least {}",
                    from_log(supremum.upper + 1e-9, 10)));
  }
  sampler = proposal->sampler(planner);
  const Expr rounded = acceptance_weight(proposal->ratio(target), log_bound, sampler->reach);
  columns = sampler->reach.size() - (proposal->has_column_for_w ? 1 : 0);
  weight = Program({rounded});
  work_each = sampler->work_each + weight.work_each();
  if (const std::optional<Unrounded> unrounded = Unrounded::of(*proposal, target, planner)) {
    sampler = unrounded->sampler;
    weight = Program({unrounded->weight(rounded, log_bound)});
    w_is_rounded = unrounded->is_partial;
  }
  warnings = doubts();
  for (std::string& warning : precision_warnings(*this, planner))
    warnings.push_back(std::move(warning));

  acceptance_rate = std::exp(target.log_mass - log_bound);
  if (acceptance_rate > 1 + 10 * known_integral) {
    throw invalid(
        fmt::format("the bound {} is too small: it is below the target's integral, {}",
                    from_log(log_bound), from_log(target.log_mass)),
        "the search has missed a peak of f/g: narrow the target's range, or give a bound");
  }
  if (acceptance_rate > 1) acceptance_rate = 1;
  rough_acceptance = acceptance_rate;
  if (!std::isnan(acceptance_rate)) return;
  const PilotRate pilot =
      planner.find({"acceptance", "the acceptance rate"},
                   Digest(target.identity).add(proposal->identity).add(log_bound),
                   [&] { return pilot_acceptance(*this, planner); });
  rough_acceptance = pilot.mean;
  if (pilot.effective_draws >= too_few_draws) return;
  // With w at most 1, a rate above this would have shown.
  unmeasured = fmt::format(
      "the acceptance rate is too low to measure: {:.0f} pilot draws show only that it is below "
      "about {:.1g}",
      pilot.draws, 2 * pilot.mean + 3 / pilot.draws);
  warnings.push_back(unmeasured);
}

}  // namespace salvage
