#pragma once

#include "runner/study/results.hpp"

namespace salvage {

/// One experiment's results as people read them.
struct Section {
  size_t experiment;
  std::span<const ResultRow> rows;
  std::vector<std::string> settings;               ///< a line on each combination of params
  std::vector<std::span<const ResultRow>> pieces;  ///< of whole cells, each for one table
  std::vector<std::string> notes;  ///< the suite's remarks, and a line on each flag in the table
};

std::vector<Section> sections_of(const Results& results);

/// Of some rows of one experiment.
Grid table_of(const Results& results, std::span<const ResultRow> rows);

std::string title_of(const Suite& suite);
/// "seed 1995, 100,000 replications a cell, 20,785,112 proposals".
std::string extent_of(const Results& results);

/// What the columns mean.
inline constexpr std::string_view column_legend =
    "The reduction is the percentage fall in mean squared error (mse) against ar on the same "
    "draws, or "
    "in variance where the truth is unknown. After ± stands one Monte Carlo standard error.";

}  // namespace salvage
