#pragma once

#include "runner/study/goal.hpp"

namespace salvage {

struct Execution;

/// Processes that share the work of an execution.
class Team {
 public:
  virtual ~Team() = default;
  [[nodiscard]] virtual size_t count() const = 0;
  /// As Execution::advance.
  virtual void advance(const Execution& execution, std::vector<MergeTree>& trees,
                       const std::vector<uint64_t>& ends) = 0;
};

/// Takes a study's merge trees to a goal.
struct Execution {
  const Study& study;
  uint64_t seed;
  Call& call;
  Team* team = nullptr;
  /// Called often, and only while the trees are fit to be saved.
  std::function<void()> at_safe_point = [] {};

  [[nodiscard]] size_t processes() const { return team != nullptr ? team->count() : 1; }

  void run(const Goal& goal, std::vector<MergeTree>& trees) const;

  /// Takes each tree to the replication in `ends`.
  void advance(std::vector<MergeTree>& trees, const std::vector<uint64_t>& ends) const;

  /// The job that takes a tree of a cell up to replication `end`.
  [[nodiscard]] Job job(size_t cell, MergeTree& tree, uint64_t end) const;
};

/// The units of work expected of some replications of a cell.
inline double expected_work(const Cell& cell, uint64_t replications) {
  return real(replications) * std::max(cell.expected_proposals(), 1.0) * cell.scheme->work_each;
}

/// Says what is known of each scheme before it runs.
void announce_notices(const Study& study, Call& call);

/// Says beforehand what some work will cost, if it is long or its lowest acceptance rate is very
/// low.
void announce_cost(double proposals, double work_per_thread, double lowest_acceptance, Call& call);

}  // namespace salvage
