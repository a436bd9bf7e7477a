#include "core/envelope/found_envelope.hpp"

#include "core/envelope/suggestion.hpp"

namespace salvage {
namespace {

FoundEnvelope built_for(const Distribution& target, Planner& planner) {
  if (target.dimension() > 1) {
    throw bad_input("a proposal is needed: an envelope is built in one dimension only",
                    suggest_proposal(target, planner));
  }
  try {
    const Piecewise steps = planner.find({"steps", "an envelope"}, target.identity,
                                         [&] { return Piecewise::above(target, planner); });
    return {target, step_proposal(steps, target.support), {}, bound_of(steps)};
  } catch (const Error& error) {
    if (error.fault() != Fault::invalid) throw;
    return {.target = target, .bound = {Bound::Status::unbounded, error.cause()}};
  }
}

}  // namespace

Error FoundEnvelope::refusal(Planner& planner) const {
  return invalid(bound.message, suggest_proposal(target, planner));
}

FoundEnvelope find_envelope(Distribution target, const std::optional<Syntax>& proposal,
                            const Scope& scope, Planner& planner) {
  if (!proposal) return built_for(target, planner);
  FoundEnvelope found{.target = std::move(target)};
  const Distribution named = normalised(make_distribution(
      tune(found.target, *proposal, scope, planner, found.tuned), scope, planner));
  found.proposal = named_proposal(named);
  found.bound =
      planner.find({"bound", "the bound"}, Digest(found.target.identity).add(named.identity),
                   [&] { return find_bound(found.target, named, planner); });
  if (!found.bound.exists() && !found.tuned.empty()) {
    found.bound.message += " (and we found no value of ? that mends it)";
    found.tuned.clear();
  }
  return found;
}

}  // namespace salvage
