#pragma once

#include "core/density/distribution.hpp"
#include "core/language/binder.hpp"

namespace salvage {

/// Whether the integral of a kernel goes into results, is only to be shown, or is to be had only if
/// it comes cheaply.
enum class Mass { needed, shown, if_cheap };

/// The distribution that the syntax names, such as gamma(2, rate=3).
Distribution make_distribution(const Syntax& syntax, const Scope& scope, Planner& planner,
                               Mass mass = Mass::needed);

}  // namespace salvage
