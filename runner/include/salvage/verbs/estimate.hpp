#pragma once

#include "salvage/context.hpp"
#include "salvage/estimates.hpp"
#include "salvage/problem.hpp"

namespace salvage {

struct EstimateRequest {
  Problem problem{};
  std::uint64_t n = 0;                           ///< how many draws to accept
  std::vector<Function> h{};                     ///< by default each coordinate
  std::vector<std::string> estimators{};         ///< by default "ar" and "rb"
  std::optional<std::uint64_t> seed{};           ///< with none, one is picked
  std::optional<std::uint64_t> max_proposals{};  ///< by default about a minute's worth
  std::vector<double> quantiles{};               ///< of each h, by their p
  bool chart = false;
  bool defaults_to_cv = false;  ///< as well as to "ar" and "rb"
};

/// Estimates means under a target from one run: the draws that sample() gives for the same seed.
EstimateResult estimate(const EstimateRequest& request, const Context& context = {});

}  // namespace salvage
