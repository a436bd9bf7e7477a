#pragma once

#include "runner/study/goal.hpp"
#include "runner/study/results.hpp"
#include "salvage/verbs/report.hpp"

namespace salvage {

/// Writes report.html and figures/ into a run folder.
ReportResult write_report(const std::string& folder, const Results& results, const Goal& goal,
                          Call& call);

/// Removes those, but no file that the user has put among the figures.
void remove_report(const std::string& folder);

}  // namespace salvage
