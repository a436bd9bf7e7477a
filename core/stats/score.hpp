#pragma once

#include "core/stats/tally.hpp"

namespace salvage {

/// How an estimator did, with Monte Carlo standard errors that assume no distribution. What cannot
/// be told is NaN.
struct Score {
  double mean = unknown, bias = unknown, bias_se = unknown, variance = unknown;
  double variance_se = unknown;  ///< given only without a truth
  double mse = unknown, mse_se = unknown;
  double reduction = unknown, reduction_se = unknown;  ///< percent, against the baseline
  double coverage = unknown, coverage_se = unknown;
  /// The relative standard error of the mse, or without a truth of the variance.
  double relative_error = unknown;
  bool is_worse = false;         ///< than the baseline, beyond Monte Carlo error
  bool baseline_misses = false;  ///< its mean is over six standard errors from the truth
  bool has_outlier = false;      ///< one replication dominates the fourth moment
};

/// The output must be of estimates minus `truth`, or of the estimates themselves if that is NaN.
Score score(const Tally::Output& output, double truth);

}  // namespace salvage
