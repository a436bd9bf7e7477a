#pragma once

#include "runner/study/goal.hpp"
#include "runner/study/results.hpp"

namespace salvage {

/// report.html, which needs no network and no script, and its charts as files of their own.
struct Report {
  Report(const Results& results, const Goal& goal, Call& call);

  std::string html;
  std::vector<std::pair<std::string, std::string>> figures;  ///< the name and the SVG of each
};

}  // namespace salvage
