#pragma once

#include "core/replication/single_run.hpp"
#include "runner/call/call.hpp"
#include "salvage/estimates.hpp"

// What estimate and recycle give of a run.

namespace salvage {

struct Summaries {
  const Provenance& provenance;
  const std::vector<Integrand>& integrands;
  const Estimators& estimators;
  std::vector<std::string> coordinates;  ///< the names of the run's columns that make up a point
  double log_unit;                       ///< the evidence is e to this, times the mean of w
  std::span<const double> quantiles;
  bool chart;
  bool with_corner_plot = false;

  /// Fills in the estimates, the quantiles, the evidence and the chart.
  MeanWeight give(Run& run, EstimateResult& result, const Call& call) const;
};

void check_quantiles(std::span<const double> ps, const Call& call);

}  // namespace salvage
