#pragma once

#include "core/fit/fitted_mixture.hpp"
#include "core/fit/terrain.hpp"

namespace salvage {

/// The most dimensions in which an envelope is built.
inline constexpr size_t max_built_dimension = 20;

/// A proposal and a bound for a target, from its values alone. It is an error, with the reason, if
/// the target seems improper or is out of reach.
FittedMixture search_for_envelope(const Quarry& quarry, Planner& planner);

}  // namespace salvage
