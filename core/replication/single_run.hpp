#pragma once

#include "core/estimator/estimation.hpp"
#include "core/replication/cell.hpp"

namespace salvage {

/// One estimate from one run, and how far to trust its interval.
struct SingleEstimate {
  size_t function, estimator;
  double value, standard_error;
  double worth;  ///< how many accepted draws plain averaging would need for this standard error
  double tail_shape;  ///< the Pareto shape k of h; NaN if it cannot be told
  bool heavy_tail, few_draws;
};

/// Estimates from a single run in the `along` layout.
class SingleRun {
 public:
  /// `dimension` is how many of the run's columns make up a point.
  SingleRun(Run& run, const Provenance& provenance, const std::vector<Integrand>& integrands,
            const Estimators& estimators, size_t dimension);

  /// The weights v of one of the estimators on a tile of the run.
  void weights(const Tile& tile, size_t estimator, double* out) const {
    estimation_.weights(tile, estimator, out);
  }

  std::vector<SingleEstimate> estimates;  ///< by function, then by estimator

 private:
  Program h_;
  Estimators estimators_;
  Estimation estimation_;
};

}  // namespace salvage
