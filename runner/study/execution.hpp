#pragma once

#include "runner/io/progress.hpp"
#include "runner/study/study.hpp"

namespace salvage {

/// An empty merge tree for each cell.
std::vector<MergeTree> empty_trees(const Study& study);

/// The job that takes a cell's tree up to replication `end`. `progress` may be null.
Job cell_job(const Study& study, size_t cell, uint64_t seed, MergeTree& tree, uint64_t end,
             Engine& engine, Progress* progress);

/// Says what is known of each scheme before it runs.
void announce_verdicts(const Study& study);

/// Says beforehand what some work will cost, if it is long or its lowest acceptance rate is very
/// low.
void announce_cost(double proposals, double nanoseconds, double lowest_acceptance);

/// About how many nanoseconds one thread needs for some replications of a cell.
inline double expected_work(const Cell& cell, uint64_t replications) {
  return real(replications) * cell.expected_proposals() * cell.scheme->cost;
}

}  // namespace salvage
