#pragma once

#include "core/estimator/run.hpp"
#include "core/formula/program.hpp"

// How h spreads about its estimate in one run, which says how far to trust the interval.

namespace salvage {

/// Sums over the draws, with weights v and deviations d.
struct Spread {
  double weight = 0, weight_squares = 0;  ///< of v and v^2
  double squares = 0, fourths = 0;        ///< of v d^2, and of its square
  double count = 0;                       ///< of the draws with a weight

  /// How many draws, and how many terms of the variance, it rests on in effect. A normal sample of
  /// n has n/3 terms.
  [[nodiscard]] double effective_draws() const { return weight * weight / weight_squares; }
  [[nodiscard]] double effective_terms() const {
    return fourths > 0 ? squares * squares / fourths : 0;
  }
  [[nodiscard]] double variance() const { return squares / (weight - weight_squares / weight); }
};

/// The largest values of v d in the upper tail, and of -v d in the lower.
using Tails = std::array<std::vector<double>, 2>;

/// Gives a tile's weights, in `space` if it needs that.
using TileWeights = FunctionRef<const double*(const Tile&, double* space)>;

/// `deviation` is one formula of the run's columns. The tails are filled if they are given.
Spread spread_of(Run& run, const Program& deviation, TileWeights weights, Run::Extent extent,
                 Tails* tails = nullptr);

}  // namespace salvage
