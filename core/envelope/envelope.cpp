#include "core/envelope/envelope.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/formula/program.hpp"
#include "core/sampler/pilot.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// The mean of w over draws that are the same in every run.
double pilot_acceptance(const Envelope& envelope, Planner& planner) {
  const Program weight({envelope.weight});
  const Scratch w(1);
  const double budget =
      work::pilot_run / (weight.work_each() + envelope.sampler->work_each + work::pilot_proposal);
  double sum = 0;
  double squares = 0;
  double count = 0;
  for_pilot_batches(*envelope.sampler, [&](double* const* columns) {
    weight.run(columns, w.data(), batch_size);
    for (size_t j = 0; j < batch_size; ++j) {
      const double chance = w[0][j] > 0 ? std::min(w[0][j], 1.0) : 0;
      sum += chance;
      squares += chance * chance;
    }
    count += batch_size;
    planner.spend(batch_size * (1 + weight.instructions.size()));
    return count < budget && !(sum * sum > 1e6 * squares);  // until it is good to 0.1%
  });
  return sum > 0 ? sum / count : 0.1 / count;
}

}  // namespace

Envelope::Envelope(FoundEnvelope found, Planner& planner, std::optional<double> given_log_bound)
    : FoundEnvelope(std::move(found)), log_bound(given_log_bound.value_or(bound.log_bound())) {
  if (!bound.exists()) throw refusal(planner);
  const Supremum& supremum = bound.supremum;
  if (given_log_bound && proposal->is_built)
    throw bad_input("a bound is given, but no proposal",
                    "give the proposal that it is for, or leave both out");
  if (bound.exceeds(log_bound)) {
    throw invalid(
        fmt::format("the bound {} is too small: f/g reaches {} at {}", from_log(log_bound, 10),
                    from_log(supremum.seen, 10), point_text(supremum.at)),
        fmt::format("leave the bound out, or give at least {}",
                    from_log(supremum.upper + 1e-9, 10)));
  }
  sampler = proposal->sampler(planner);
  weight = acceptance_weight(proposal->ratio(target), log_bound, sampler->reach);
  acceptance_rate = std::exp(target.log_mass - log_bound);
  if (acceptance_rate > 1 + 1e-6) {
    throw invalid(
        fmt::format("the bound {} is too small: it is below the target's integral, {}",
                    from_log(log_bound), from_log(target.log_mass)),
        "the search has missed a peak of f/g: narrow the target's range, or give a bound");
  }
  if (acceptance_rate > 1) acceptance_rate = 1;
  rough_acceptance = acceptance_rate;
  if (!std::isnan(acceptance_rate)) return;
  rough_acceptance =
      planner.find_number({"acceptance", "the acceptance rate"},
                          Digest(target.identity).add(proposal->identity).add(log_bound),
                          [&] { return pilot_acceptance(*this, planner); });
}

}  // namespace salvage
