#include "core/envelope/envelope.hpp"

#include "core/base/text.hpp"
#include "core/density/ratio.hpp"
#include "core/envelope/suggestion.hpp"
#include "core/envelope/tuning.hpp"
#include "core/formula/program.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

void build_steps(Envelope& envelope) {
  const Distribution& target = envelope.target;
  if (target.dimension() > 1) {
    throw bad_input("a proposal is needed: an envelope is built in one dimension only",
                    suggest_proposal(target));
  }
  envelope.proposal.text = "a built envelope";
  try {
    envelope.steps = std::make_shared<Piecewise>(target);
  } catch (const Error& error) {
    envelope.bound = {Bound::Status::unbounded, split(error.what(), '\n')[0]};
    envelope.remedy = suggest_proposal(target);
    return;
  }
  const Piecewise& built = *envelope.steps;
  const Axis covered{built.steps.front().cell.lower, built.steps.back().cell.upper};
  envelope.proposal.text += " of " + counted(built.steps.size(), "step");
  envelope.proposal.identity.add("steps");
  envelope.bound.supremum = {.seen = built.log_mass,
                             .upper = built.log_mass,
                             .certified = !built.has_pole,
                             .proved_over = {covered}};
  envelope.bound.message = fmt::format(
      "each step is proved by interval arithmetic to lie above the target, over [{:.6g}, {:.6g}], "
      "which "
      "holds all but 1e-12 of its mass{}",
      covered.lower, covered.upper,
      built.has_pole ? "; the mass of the last sliver beside a pole is extrapolated, not proved"
                     : "");
}

// The mean of w over draws that are the same in every run.
double pilot_acceptance(const Envelope& envelope) {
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
    return count < budget && !(sum * sum > 1e6 * squares);  // until it is good to 0.1%
  });
  return sum > 0 ? sum / count : 0.1 / count;
}

}  // namespace

Envelope find_envelope(Distribution target, const std::optional<Syntax>& proposal,
                       const Scope& scope) {
  Envelope envelope{.target = std::move(target)};
  if (!proposal) {
    build_steps(envelope);
    return envelope;
  }
  const Syntax tuned = tune(envelope.target, *proposal, scope, envelope.tuned);
  envelope.proposal = normalised(make_distribution(tuned, scope));
  envelope.bound = find_bound(envelope.target, envelope.proposal);
  if (envelope.bound.status == Bound::Status::finite) return envelope;
  if (!envelope.tuned.empty()) {
    envelope.bound.message += " (and we found no value of ? that mends it)";
    envelope.tuned.clear();
  }
  envelope.remedy = suggest_proposal(envelope.target);
  return envelope;
}

Envelope ready(Envelope envelope, std::optional<double> log_bound) {
  if (envelope.bound.status != Bound::Status::finite)
    throw invalid(envelope.bound.message, envelope.remedy);
  const Supremum& supremum = envelope.bound.supremum;
  if (log_bound && envelope.steps)
    throw bad_input("a bound is given, but no proposal",
                    "give the proposal that it is for, or leave both out");
  if (log_bound && *log_bound < supremum.seen - 5e-10) {
    throw invalid(
        fmt::format("the bound {} is too small: f/g reaches {} at {}", from_log(*log_bound, 10),
                    from_log(supremum.seen, 10), point_text(supremum.at)),
        fmt::format("leave the bound out, or give at least {}",
                    from_log(supremum.upper + 1e-9, 10)));
  }
  envelope.log_bound = log_bound.value_or(supremum.upper);
  envelope.sampler = envelope.steps ? envelope.steps->sampler() : envelope.proposal.sampler();
  const LogForm ratio = envelope.steps
                            ? envelope.steps->ratio()
                            : ratio_of(envelope.target.density, envelope.proposal.density);
  envelope.weight = acceptance_weight(ratio, envelope.log_bound, envelope.sampler->reach);
  envelope.acceptance_rate = std::exp(envelope.target.log_mass - envelope.log_bound);
  if (envelope.acceptance_rate > 1 + 1e-6) {
    throw invalid(
        fmt::format("the bound {} is too small: it is below the target's integral, {}",
                    from_log(envelope.log_bound), from_log(envelope.target.log_mass)),
        "the search has missed a peak of f/g: narrow the target's range, or give a bound");
  }
  if (envelope.acceptance_rate > 1) envelope.acceptance_rate = 1;
  envelope.rough_acceptance =
      std::isnan(envelope.acceptance_rate) ? pilot_acceptance(envelope) : envelope.acceptance_rate;
  return envelope;
}

}  // namespace salvage
