#pragma once

#include "core/envelope/envelope.hpp"

namespace salvage {

/// The proposal with each ? replaced by the value that makes the bound least, or by a first guess
/// if none gives a bound. Their names and values go into `tuned`.
Syntax tune(const Distribution& target, Syntax proposal, const Scope& scope, NamedValues& tuned);

}  // namespace salvage
