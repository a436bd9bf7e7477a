#pragma once

#include "core/family/catalogue.hpp"

namespace salvage {

using NamedValues = std::vector<std::pair<std::string, double>>;

/// The proposal with each ? replaced by the value that makes the bound least, or by a first guess
/// if none gives a bound. Their names and values go into `tuned`.
Syntax tune(const Distribution& target, Syntax proposal, const Scope& scope, Planner& planner,
            NamedValues& tuned);

}  // namespace salvage
