#include "core/envelope/found_envelope.hpp"

#include "core/envelope/built_in_space.hpp"
#include "core/envelope/factored_envelope.hpp"
#include "core/envelope/precision.hpp"
#include "core/envelope/suggestion.hpp"

namespace salvage {
namespace {

// Shares of the mass in slivers, beside 0 or in a tail and beside another pole, above which a
// family's own sampler takes over: it reaches nearer, and extrapolates nothing.
constexpr double most_in_a_far_sliver = 1e-7, most_in_a_sliver = 1e-2;

bool is_coarse(const Piecewise& steps) {
  const std::vector<Blur> blurs = steps.blurs(most_in_a_far_sliver);
  return !steps.blurs(most_in_a_sliver).empty() ||
         std::any_of(blurs.begin(), blurs.end(),
                     [](const Blur& blur) { return blur.edge == 0 || std::isinf(blur.edge); });
}

FoundEnvelope from_itself(const Distribution& target) {
  return {target,
          named_proposal(target),
          {},
          {.message = "the target is drawn by its family's own sampler, so every draw is accepted",
           .supremum = {.seen = 0, .upper = 0, .certified = true, .proved_over = target.support}}};
}

FoundEnvelope built_for(const Distribution& target, const std::vector<Location>& starts,
                        Planner& planner) {
  if (target.dimension() > 1) {
    if (!target.draws_from_steps) return from_itself(target);
    const std::optional<FoundEnvelope> by_parts = built_by_parts(
        target, starts, [&](const Distribution& part, const std::vector<Location>& own) {
          return built_for(part, own, planner);
        });
    return by_parts ? *by_parts : built_in_space(target, starts, planner);
  }
  if (target.draws_itself) return from_itself(target);
  try {
    const Piecewise steps = planner.find({"steps", "an envelope"}, target.identity,
                                         [&] { return Piecewise::above(target, planner); });
    if (!target.draws_from_steps && is_coarse(steps)) return from_itself(target);
    return {target, step_proposal(steps, target.support), {}, bound_of(steps)};
  } catch (const Error& error) {
    if (error.fault() != Fault::invalid) throw;
    if (!target.draws_from_steps) return from_itself(target);
    const std::string rounding = rounding_at_mode(target, planner);
    return {.target = target,
            .bound = {Bound::Status::unbounded,
                      rounding.empty() ? error.cause() : "no envelope can be built: " + rounding}};
  }
}

Bound bound_between(const Distribution& target, const Distribution& proposal, const char* name,
                    Planner& planner) {
  return planner.find({name, "the bound"}, Digest(target.identity).add(proposal.identity),
                      [&] { return find_bound(target, proposal, planner); });
}

}  // namespace

std::vector<std::string> FoundEnvelope::doubts() const {
  std::vector<std::string> all = target.warnings;
  if (const Distribution* named = proposal ? proposal->named() : nullptr;
      named != nullptr && named->identity != target.identity)
    all.insert(all.end(), named->warnings.begin(), named->warnings.end());
  if (bound.supremum.doubt != Doubt::none) all.push_back(doubt_text(bound.supremum.doubt));
  return all;
}

Error FoundEnvelope::refusal(Planner& planner, bool needs_a_proposal) const {
  return invalid(bound.message,
                 remedy.empty() ? suggest_proposal(target, planner, !needs_a_proposal) : remedy);
}

FoundEnvelope find_envelope(Distribution target, const std::optional<Syntax>& proposal,
                            const Scope& scope, Planner& planner,
                            const std::vector<Location>& starts) {
  if (!proposal) return built_for(target, starts, planner);
  FoundEnvelope found{.target = std::move(target)};
  const Distribution named = normalised(make_distribution(
      tune(found.target, *proposal, scope, planner, found.tuned), scope, planner));
  found.proposal = named_proposal(named);
  found.bound = bound_between(found.target, named, "bound", planner);
  if (found.target.careful && !found.target.careful->is_only_quicker &&
      !found.bound.supremum.certified) {
    found.target = carefully(found.target);
    found.bound = bound_between(found.target, named, "careful_bound", planner);
  }
  if (!found.bound.exists() && !found.tuned.empty()) {
    found.bound.message += " (and we found no value of ? that mends it)";
    found.tuned.clear();
  }
  return found;
}

}  // namespace salvage
