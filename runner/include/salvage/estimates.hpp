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

/// What one run or one log gives.
struct EstimateResult {
  std::optional<std::uint64_t> n{};  ///< the acceptances, unless a log has no flags
  std::uint64_t proposals = 0;
  double acceptance = 0;
  std::optional<std::uint64_t> seed{};
  std::vector<EstimateRow> estimates{};  ///< by function, then by estimator
  std::vector<std::string> warnings{};   ///< those that the context heard
  std::string heading{}, footnote{};     ///< of the table

  [[nodiscard]] std::string render(Format format) const;
};

}  // namespace salvage
