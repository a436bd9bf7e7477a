#include "core/envelope/envelope.hpp"

#include "core/base/text.hpp"
#include "core/density/expectation.hpp"
#include "core/envelope/ratio.hpp"

namespace salvage {

Distribution make_target(const Syntax& syntax, const Scope& scope) {
  Distribution target = make_distribution(syntax, scope);
  target.log_mass = log_integral(target);
  return target;
}

Envelope make_envelope(Distribution target, Distribution proposal,
                       std::optional<double> log_bound) {
  Envelope envelope{.target = std::move(target), .proposal = std::move(proposal)};
  envelope.bound = find_bound(envelope.target, envelope.proposal);
  if (envelope.bound.status != Bound::Status::finite) {
    throw invalid(envelope.bound.message,
                  "choose a proposal with a wider support and heavier tails");
  }
  const Supremum& supremum = envelope.bound.supremum;
  if (log_bound && *log_bound < supremum.seen - 1e-9) {
    throw invalid(fmt::format("the bound {} is too small", from_log(*log_bound)), "leave it out");
  }
  envelope.log_bound = log_bound.value_or(supremum.upper);
  envelope.sampler = envelope.proposal.sampler();
  envelope.weight = acceptance_weight(ratio_of(envelope.target.density, envelope.proposal.density),
                                      envelope.log_bound, envelope.sampler->reach);
  envelope.acceptance_rate = std::min(std::exp(envelope.target.log_mass - envelope.log_bound), 1.0);
  envelope.rough_acceptance = envelope.acceptance_rate;
  return envelope;
}

}  // namespace salvage
