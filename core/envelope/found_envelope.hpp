#pragma once

#include "core/envelope/proposal.hpp"
#include "core/envelope/tuning.hpp"
#include "core/geometry/square.hpp"

namespace salvage {

/// What planning found out about a target and a proposal. There may be no bound.
struct FoundEnvelope {
  Distribution target{};
  ProposalPtr proposal{};  ///< null if one was to be built, and none could be
  NamedValues tuned{};
  Bound bound{};
  std::string remedy{};  ///< if there is no bound, and no proposal need be sought to say what to do

  /// What the user should hear of the two distributions and of the bound.
  [[nodiscard]] std::vector<std::string> doubts() const;

  /// Why there is no bound, and what would work. That takes further searches.
  [[nodiscard]] Error refusal(Planner& planner, bool needs_a_proposal = false) const;
};

/// Each ? in the proposal is tuned first, and with no proposal one is built. A search for that
/// takes the starts too.
FoundEnvelope find_envelope(Distribution target, const std::optional<Syntax>& proposal,
                            const Scope& scope, Planner& planner,
                            const std::vector<Location>& starts = {});

}  // namespace salvage
