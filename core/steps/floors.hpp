#pragma once

#include "core/formula/program.hpp"
#include "core/steps/piecewise.hpp"

namespace salvage {

/// For each step, a floor such that every w which `weight` can compute there is proved to lie
/// between it and 1, within the slack of w. It is 0 where that cannot be proved.
std::vector<double> floors_of_w(const Piecewise& envelope, const LogForm& density,
                                const Program& weight, Planner& planner);

}  // namespace salvage
