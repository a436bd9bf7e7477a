#pragma once

#include "core/estimator/run.hpp"

// The two running sums of cv over one tile, in the order drawn: down each lane in the `across`
// layout, and through the rows in the other.

namespace salvage {

/// Writes r_i = (A_i - w_i) / W_i, where W_i is `w_before` plus the w up to the i-th; 0 where W_i
/// is 0.
void excess_shares(const Tile& tile, Layout layout, double w_before, double* r);

/// Writes w_j (1 + R_j), where R_j is `r_after` plus the r from the j-th on. Along a run, a row of
/// zeros must follow the r; across, `out` may be `r`.
void controlled_weights(const Tile& tile, Layout layout, double r_after, const double* r,
                        double* out);

}  // namespace salvage
