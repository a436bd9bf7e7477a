#pragma once

#include "runner/study/study.hpp"

namespace salvage {

/// The saved state of a run. docs/folder-format.md gives its bytes.
struct Checkpoint {
  uint64_t numerics = 0, seed = 0;
  std::string suite_digest{}, fingerprint{};
  /// Per cell and function. The moments are of estimates minus these.
  std::vector<std::vector<double>> truths{};
  std::vector<MergeTree> trees{};

  static Checkpoint of(const Study& study, uint64_t seed, std::vector<MergeTree> trees);

  [[nodiscard]] std::string encode() const;
  /// An error says what is wrong with the bytes.
  static Checkpoint decode(std::string_view bytes);

  /// A count of the tallies, over all cells.
  [[nodiscard]] uint64_t total(uint64_t Tally::*field) const;

  /// Whether it has the cells, functions and estimators of this study.
  [[nodiscard]] bool fits(const Study& study) const;

  /// For sums that were saved without a plan: gives a study that was planned afresh their block
  /// sizes, and the true values that their moments were taken about.
  void impose_on(Study& study) const;
};

}  // namespace salvage
