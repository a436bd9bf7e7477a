#pragma once

#include "core/estimator/estimation.hpp"
#include "core/replication/across_run.hpp"
#include "core/replication/along_run.hpp"
#include "core/replication/batch_values.hpp"
#include "core/stats/tally.hpp"

namespace salvage {

/// Runs replications of one cell. Each thread has its own.
class Replicator {
 public:
  /// The cell must outlive it.
  Replicator(const Cell& cell, uint64_t seed, Watcher watcher = {});

  /// The tally of `count` replications from `first` on, which count from 0. Its outputs are by
  /// integrand, then by estimator, and are of the estimate minus the truth where that is known.
  Tally run(uint64_t first, uint64_t count);

 private:
  void run_along(uint64_t replication, const LaneHead& head = {});
  void note_end(bool complete, uint64_t replication, double proposals, uint64_t accepted);
  void record(Run& drawn, uint64_t first);
  void record_coverage(const Run& run, size_t function);
  void flush();

  const Cell& cell_;
  Program h_;
  Estimators estimators_;  // the cell's, and the baseline if it is not among them
  size_t baseline_;
  Estimation estimation_;
  std::optional<AcrossRun> across_;
  AlongRun along_;
  BatchValues batch_values_;
  Watcher watcher_;

  Tally tally_;
  Columns errors_;  // per integrand and estimator, of the replications not yet in the tally
  size_t pending_ = 0;
};

}  // namespace salvage
