#pragma once

#include "core/replication/single_run.hpp"

namespace salvage {

/// What `estimate` and `recycle` print.
struct EstimateReport {
  const std::vector<Integrand>& integrands;
  const Estimators& estimators;
  const std::vector<SingleEstimate>& estimates;
  std::optional<uint64_t> n;
  uint64_t proposals;
  double acceptance;
  std::optional<uint64_t> seed{};
  std::string heading{}, footnote{};
  std::vector<std::string> warnings{};

  [[nodiscard]] std::string in_format(const std::string& format) const;
};

}  // namespace salvage
