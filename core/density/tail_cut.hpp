#pragma once

#include "core/formula/log_form.hpp"
#include "core/planning/planner.hpp"

namespace salvage {

/// The support of a density in one dimension, without any tail that falls to a negligible mass and
/// then cannot be evaluated, as it overflows or is lost in rounding.
Axis without_illegible_tails(const LogForm& density, const Axis& support, Planner& planner);

}  // namespace salvage
