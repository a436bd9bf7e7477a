#pragma once

#include "runner/engine/cluster.hpp"
#include "runner/study/execution.hpp"

namespace salvage {

/// Rank 0's side of a run on several ranks. It works in rounds: each rank, this one too, gets a run
/// of consecutive blocks and sends back their subtrees. Only rank 0 reads or writes files.
class Ranks {
 public:
  explicit Ranks(Cluster& cluster) : cluster_(cluster) {}
  /// Lets the other ranks go.
  ~Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  [[nodiscard]] size_t count() const { return cluster_.size; }

  /// Sends the suite, which each rank then plans for itself.
  void share(const Suite& suite);

  void advance(const Execution& execution, std::vector<MergeTree>& trees,
               const std::vector<uint64_t>& ends, Progress& progress);

 private:
  Cluster& cluster_;
  double round_work_ = 2e7;  // per rank, in expected nanoseconds; it adapts
};

/// What every other rank does, until it is let go.
void serve(Cluster& cluster, size_t threads);

}  // namespace salvage
