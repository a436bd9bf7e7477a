#pragma once

#include "core/estimator/estimator.hpp"
#include "core/formula/program.hpp"

namespace salvage {

inline constexpr size_t max_quantiles = 100;

/// Refuses so many proposals that quantiles would take too much memory.
void check_room_for_quantiles(double proposals, size_t functions);

struct Quantile {
  size_t function, estimator;
  double p, value;      ///< NaN if the weights, as those of iar may, sum to less than p
  double lower, upper;  ///< a 95% interval. An end that lies beyond all the draws is NaN
};

/// The least value of each h at which the running sum of an estimator's weights, in order of h,
/// reaches each p; by function, then by estimator. The run is in the `along` layout. `poll` is
/// called often, and may throw.
std::vector<Quantile> quantiles_of(Run& run, const Provenance& provenance, const Program& h,
                                   size_t functions, const Estimators& estimators,
                                   std::span<const double> ps, FunctionRef<void()> poll);

}  // namespace salvage
