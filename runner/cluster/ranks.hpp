#pragma once

#include "runner/study/execution.hpp"
#include "salvage/cluster.hpp"

namespace salvage {

/// Rank 0's side of a run on several ranks. It works in rounds: each rank, this one too, gets a run
/// of consecutive blocks and sends back their subtrees. Only rank 0 reads or writes files.
class Ranks final : public Team {
 public:
  /// Sends the study's suite and its plan.
  Ranks(Cluster& cluster, const Study& study, Call& call);

  [[nodiscard]] size_t count() const override { return cluster_.size; }

  void advance(const Execution& execution, std::vector<MergeTree>& trees,
               const std::vector<uint64_t>& ends) override;

 private:
  Cluster& cluster_;
  double round_work_ = 2e7;  // per rank; it adapts
};

}  // namespace salvage
