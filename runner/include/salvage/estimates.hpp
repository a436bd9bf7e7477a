#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "salvage/flag.hpp"
#include "salvage/format.hpp"

namespace salvage {

/// One estimator on one function. A number that is unknown is NaN.
struct EstimateRow {
  std::string h, estimator;
  double estimate, se;
  double lower, upper;  ///< a 95% interval
  double worth;         ///< how many accepted draws plain averaging would need to match it
  double pareto_k;      ///< the tail index of h
  std::vector<Flag> flags;
};

/// The p-quantile of one function, by one estimator.
struct QuantileRow {
  std::string h, estimator;
  double p, estimate;
  double lower, upper;  ///< a 95% interval; NaN for an end beyond all the draws
};

/// How even importance weights are.
struct WeightSpread {
  double ess;       ///< the effective sample size
  double pareto_k;  ///< of the largest; above 0.7 no estimate is reliable
};

/// What one run or one log gives.
struct EstimateResult {
  std::optional<std::uint64_t> n{};  ///< the acceptances, unless a log has no flags
  std::uint64_t proposals = 0;
  double acceptance = 0;
  std::optional<std::uint64_t> seed{};
  std::vector<EstimateRow> estimates{};  ///< by function, then by estimator
  std::vector<QuantileRow> quantiles{};  ///< likewise, and then by p
  /// The log of the target's integral, as it was written; of a log, that of the mean weight.
  double log_evidence = 0, log_evidence_se = 0;
  bool shows_evidence = false;  ///< in the table: not for a target that is normalised
  std::optional<WeightSpread> importance{};
  std::string chart{};                  ///< the histogram of each h as SVG, if that was asked for
  std::vector<std::string> warnings{};  ///< those that the context heard
  std::string heading{}, footnote{};    ///< of the table

  /// What the flags say against the intervals, for whoever does not see the table.
  [[nodiscard]] std::vector<std::string> doubts() const;
  [[nodiscard]] std::string render(Format format) const;
};

}  // namespace salvage
