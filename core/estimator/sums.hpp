#pragma once

#include "core/estimator/estimator.hpp"

// The SIMD loops over a tile that estimators share. Sums are per lane, down the rows.

namespace salvage {

/// top w / (kept w + lost (1 - w)), and 0 where that has a zero on top.
void odds_weights(const Tile& tile, const Lanes& top, const Lanes& kept, const Lanes& lost,
                  double* out);

/// Writes w (1 - w) to `out`, and returns that.
const double* spread_weights(const Tile& tile, double* out);

inline constexpr size_t most_sets_of_weights = 3;

/// For each set of weights v in turn: the sum of v h for each h, then the sum of v. A weight may be
/// negative, and one of zero gives zero even if h is NaN.
void weighted_sums(std::span<const double* const> v, std::span<const double* const> h, size_t rows,
                   Lanes* sums);

/// Divides `count` entries by the divisor.
void divide_all(Lanes* values, size_t count, const Lanes& divisor);

/// Writes values - centre to `out`. Returns whether all of them are finite.
bool store_errors(const Lanes& values, double centre, double* out);

/// The sum of y^2, with each lane's own coefficients.
Lanes influence_squares(const Tile& tile, const double* h,
                        const std::array<Influence, lane_count>& of);

}  // namespace salvage
