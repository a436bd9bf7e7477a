#pragma once

#include "core/base/text.hpp"

namespace salvage {

/// Those of results.csv. A suite's params stand between the two lists.
inline constexpr auto leading_columns =
    std::to_array<std::string_view>({"cell", "experiment", "n"});
inline constexpr auto trailing_columns = std::to_array<std::string_view>(
    {"h", "estimator", "replications", "completed", "truth", "mean", "bias", "bias_se", "variance",
     "mse", "mse_se", "reduction", "reduction_se", "coverage", "coverage_se", "acceptance",
     "flags"});

/// Whether results.csv has a column of this name, in any case.
inline bool is_result_column(const std::string& name) {
  const auto is_in = [lower = lower_case(name)](const auto& columns) {
    return std::find(columns.begin(), columns.end(), lower) != columns.end();
  };
  return is_in(leading_columns) || is_in(trailing_columns) || name == "published_mse" ||
         name == "verdict" || name == "exact_finishing";
}

}  // namespace salvage
