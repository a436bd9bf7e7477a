#pragma once

#include "core/density/distribution.hpp"

namespace salvage {

/// A remedy that names a proposal for which a bound has been found.
std::string suggest_proposal(const Distribution& target, Planner& planner, bool may_be_left_out);

}  // namespace salvage
