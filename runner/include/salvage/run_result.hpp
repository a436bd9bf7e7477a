#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "salvage/flag.hpp"
#include "salvage/format.hpp"

namespace salvage {

/// A row of results.csv, which docs/suites.md explains. A number that is unknown is NaN.
struct RunRow {
  std::uint64_t cell;  ///< from 1
  std::string experiment;
  std::uint64_t n;
  std::map<std::string, double> params;
  std::string h, estimator;
  std::uint64_t replications, completed;
  double truth, mean, bias, bias_se, variance, mse, mse_se, reduction, reduction_se, coverage,
      coverage_se, acceptance;
  std::vector<Flag> flags;
};

struct Results;

/// The results of a study. Copies share them. A shard has none: no rows, and an empty rendering.
class RunResult {
 public:
  RunResult(std::uint64_t seed, std::shared_ptr<const Results> results)
      : seed_(seed), results_(std::move(results)) {}

  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] std::vector<RunRow> rows() const;
  /// Of all experiments, in the order of their columns.
  [[nodiscard]] std::vector<std::string> parameter_names() const;

  /// A table for a terminal may have escape codes for bold headings.
  [[nodiscard]] std::string render(Format format, bool with_escape_codes = false) const;
  /// The same text a piece at a time, so that a long one need not be held.
  void write(Format format, const std::function<void(std::string_view)>& take,
             bool with_escape_codes = false) const;

 private:
  std::uint64_t seed_;
  std::shared_ptr<const Results> results_;
};

}  // namespace salvage
