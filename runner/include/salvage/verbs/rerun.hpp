#pragma once

#include "salvage/context.hpp"
#include "salvage/format.hpp"

namespace salvage {

struct RerunRequest {
  std::string folder;
};

struct RerunResult {
  bool identical = false;
  bool complete = false;  ///< whether the run is finished; if not, it is compared as far as it goes
  std::string difference{}, likely_cause{};  ///< of the first, if there is one

  [[nodiscard]] std::string render(Format format) const;
};

/// Computes a run again from its folder alone, and compares.
RerunResult rerun(const RerunRequest& request, const Context& context = {});

}  // namespace salvage
