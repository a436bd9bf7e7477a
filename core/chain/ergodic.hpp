#pragma once

#include "core/chain/chain.hpp"

namespace salvage {

/// Refuses a matrix that is not stochastic, irreducible and aperiodic, with the reason. Scales away
/// what rounding has left in the sums of the rows.
void make_ergodic(Matrix& transitions);

/// By the elimination of Grassmann, Taksar and Heyman, which never subtracts.
std::vector<double> stationary_law(Matrix transitions);

}  // namespace salvage
