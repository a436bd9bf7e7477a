#pragma once

#include "core/stats/score.hpp"
#include "runner/io/grid.hpp"
#include "runner/study/study.hpp"
#include "salvage/run_result.hpp"

namespace salvage {

/// A word in the `flags` column, and what it tells the reader.
struct FlagMeaning {
  Flag flag;
  std::string_view meaning;
};
std::span<const FlagMeaning> result_flags();

std::vector<std::string> flag_names(const std::vector<Flag>& flags);

/// One estimator on one function in one cell.
struct ResultRow {
  size_t cell, function, estimator;
  Score score;
  std::vector<Flag> flags;

  [[nodiscard]] bool has(Flag flag) const {
    return std::find(flags.begin(), flags.end(), flag) != flags.end();
  }
};

std::vector<ResultRow> score_cell(const Study& study, size_t cell, const Tally& tally);

struct Results {
  Results(const Study& planned, uint64_t used_seed, const std::vector<MergeTree>& trees);

  [[nodiscard]] RunRow in_full(const ResultRow& row) const;
  /// The table of results.csv, a few rows at a time.
  void in_pieces(FunctionRef<void(const Grid&, std::span<const ResultRow>)> take) const;
  void write_csv(FunctionRef<void(std::string_view)> write) const;
  [[nodiscard]] std::vector<std::string> parameter_names() const;
  [[nodiscard]] uint64_t proposals() const;
  /// The figure printed in the literature for a row, or NaN.
  [[nodiscard]] double published_mse(const ResultRow& row) const;

  const Study& study;
  uint64_t seed;
  std::vector<Tally> tallies;  ///< per cell, without their outputs
  std::vector<ResultRow> rows;
};

/// The results, with the study that they refer to.
std::shared_ptr<const Results> owning_results(Study study, uint64_t seed,
                                              const std::vector<MergeTree>& trees);

}  // namespace salvage
