#pragma once

#include "core/density/distribution.hpp"
#include "core/language/binder.hpp"

namespace salvage {

/// Whether the integral of a kernel goes into results, is only to be shown, is to be had only if
/// it comes cheaply, or only on a line.
enum class MassWanted { needed, shown, if_cheap, on_a_line };

/// The distribution that the syntax names, such as gamma(2, rate=3).
Distribution make_distribution(const Syntax& syntax, const Scope& scope, Planner& planner,
                               MassWanted mass = MassWanted::needed);

}  // namespace salvage
