#pragma once

#include "core/envelope/found_envelope.hpp"

namespace salvage {

/// An envelope for a target in several dimensions: proved if it can be, and else searched for, from
/// these starts too. If there is none, the bound says why.
FoundEnvelope built_in_space(const Distribution& target, const std::vector<Location>& starts,
                             Planner& planner);

}  // namespace salvage
