#pragma once

#include "runner/study/goal.hpp"
#include "runner/study/results.hpp"

namespace salvage {

/// Writes report.html and figures/ into a run folder.
void write_report(const std::string& folder, const Results& results, const Goal& goal);

/// Removes those, but no file that the user has put among the figures.
void remove_report(const std::string& folder);

}  // namespace salvage
