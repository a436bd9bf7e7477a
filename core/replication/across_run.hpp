#pragma once

#include "core/replication/along_run.hpp"

namespace salvage {

/// Eight short replications, one per lane, in a single tile. The cost that each has on its own,
/// such as its sums and its divisions, is then shared.
class AcrossRun final : public SerialRun {
 public:
  /// A lane that needs more rows than this is left unfinished.
  static constexpr size_t max_rows = 2048;

  AcrossRun(const Scheme& scheme, uint64_t key, uint64_t n, uint64_t max_proposals);

  /// Draws `count` replications, at most eight, from `first` on.
  void draw(uint64_t first, size_t count);

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override;

  void sum(std::span<Lanes> total, Visit visit) override { visit(tile_, total.data()); }

  /// Whether a lane stopped for want of room, not at the limit on proposals.
  [[nodiscard]] bool overflowed(size_t lane) const { return overflowed_[lane]; }
  /// What such a lane has drawn.
  [[nodiscard]] LaneHead head(size_t lane) const { return {columns_.data(), lane, max_rows}; }
  [[nodiscard]] double flags_set(size_t lane) const { return flags_set_[lane]; }

 private:
  [[nodiscard]] size_t rows_for_wanted(double wanted, double deviations) const;

  const Scheme& scheme_;
  uint64_t key_, n_, max_proposals_;
  size_t first_rows_;
  Columns columns_;
  Tile tile_;
  Lanes flags_set_{};
  std::array<bool, lane_count> overflowed_{};
  std::vector<Lanes> part_;
};

}  // namespace salvage
