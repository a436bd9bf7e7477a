#pragma once

#include "core/estimator/estimation.hpp"
#include "core/replication/cell.hpp"

namespace salvage {

/// One estimate from one run, and how far to trust its interval.
struct SingleEstimate {
  size_t function, estimator;
  double value, standard_error;
  double worth;  ///< how many accepted draws plain averaging would need for this standard error
  double tail_shape;  ///< the larger Pareto shape k of the two tails of h; NaN if it cannot be told
  bool heavy_tail, few_draws;

  /// The ends of the 95% interval.
  [[nodiscard]] double lower() const { return value - z_95 * standard_error; }
  [[nodiscard]] double upper() const { return value + z_95 * standard_error; }
};

struct SingleEstimates {
  std::vector<SingleEstimate> estimates;  ///< by function and then by estimator
  MeanWeight weight;
};

/// Of a single run in the `along` layout. `coordinates` names its columns that make up a point.
SingleEstimates single_estimates(Run& run, const Provenance& provenance,
                                 const std::vector<Integrand>& integrands,
                                 const Estimators& estimators,
                                 const std::vector<std::string>& coordinates);

/// Hands on each tile of such a run, with a column of weights v for each estimator.
void for_weights(Run& run, const Provenance& provenance, const Estimators& estimators,
                 FunctionRef<void(const Tile&, double* const* weights)> take);

}  // namespace salvage
