#pragma once

#include "core/estimator/estimation.hpp"
#include "core/summary/bins.hpp"

namespace salvage {

/// The share of the target in each bin of h, as some estimators give it.
struct Histogram {
  struct Share {
    double value, standard_error;
  };

  /// The run is in the `along` layout.
  Histogram(Run& run, const Provenance& provenance, const Expr& h, const Estimators& estimators,
            const MeanWeight& weight);

  Bins bins;
  std::vector<std::vector<Share>> shares;  ///< by estimator, then by bin
};

}  // namespace salvage
