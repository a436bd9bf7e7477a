#pragma once

#include "core/replication/cell.hpp"

namespace salvage {

/// All that planning decided about a study. With it a run goes on in the same bits, whatever a
/// later planner would find. docs/folder-format.md gives its text.
struct Plan {
  struct OfCell {
    std::string description;  ///< for people
    Partition partition;
    uint64_t max_proposals = 1;
    std::vector<Truth> truths;                   ///< per function
    std::vector<int> infinite_weighted_moments;  ///< likewise

    void fields(Fields& field);
  };

  std::string suite_digest{};
  /// It ties saved sums to their plan, and shards to each other.
  std::string fingerprint{};
  /// Some saved replications were drawn under other bounds, from before the plan was stored.
  bool is_replanned = false;
  std::vector<OfCell> cells{};  ///< none in a plan that is still to be made
  std::shared_ptr<Findings> findings = std::make_shared<Findings>();

  [[nodiscard]] std::string text() const;
  /// An error says what is wrong with the text.
  static Plan parse(std::string_view text);
};

}  // namespace salvage
