#pragma once

#include "runner/study/study.hpp"
#include "salvage/verbs/run.hpp"

namespace salvage {

/// Which replications a run is to compute.
struct Goal {
  uint64_t replications = 0;  ///< per cell; with a precision, the most
  std::optional<double> precision{};
  uint64_t shard = 1, shards = 1;
  bool is_shard = false;

  /// For each cell an empty tree that starts where this goal's work does.
  [[nodiscard]] std::vector<MergeTree> empty_trees(const Study& study) const;

  /// The replication up to which a cell's tree is to be taken next; its own end once it is done.
  [[nodiscard]] uint64_t next_end(const Study& study, size_t cell, const MergeTree& tree) const;

  [[nodiscard]] bool is_precise(const Study& study, size_t cell, const MergeTree& tree) const;

  friend bool operator==(const Goal&, const Goal&) = default;

 private:
  [[nodiscard]] uint64_t shard_start(const Study& study, size_t cell, uint64_t number) const;
};

/// The cap on replications under a precision, unless one is given.
inline constexpr uint64_t default_cap = 100'000'000;

}  // namespace salvage
