#pragma once

#include "core/estimator/run.hpp"
#include "core/replication/cell.hpp"
#include "core/scheme/gathered_points.hpp"

namespace salvage {

/// A run with one more column for each h that is a batch function. The values are computed once and
/// kept, however often the run is read or drawn again.
class BatchValues final : public Run {
 public:
  /// The cell must outlive it.
  explicit BatchValues(const Cell& cell);

  /// The run with those columns, until the next call; the run itself if there are none. Its first
  /// lane holds the replication `first`.
  Run& of(Run& run, uint64_t first);

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override;
  void read(FunctionRef<void(const Tile&)> visit) override;
  void sum(std::span<Lanes> total, Visit visit) override;

 private:
  void evaluate(const Tile& tile, uint64_t first);
  void visit_widened(const Tile& tile, Lanes* part, Visit visit) const;

  const Scheme& scheme_;
  std::vector<const BatchFunction::Evaluate*> functions_;
  GatheredPoints points_;
  std::vector<Columns> values_;  // by tile
  Run* run_ = nullptr;
};

}  // namespace salvage
