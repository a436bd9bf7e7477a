#pragma once

#include <atomic>

#include "core/base/function_ref.hpp"
#include "core/planning/planner.hpp"
#include "runner/engine/merge_tree.hpp"

namespace salvage {

/// Replications to be added to a merge tree.
struct Job {
  /// Gives the tally of `count` replications from `first` on. It is used by one thread at a time.
  using Runner = std::function<Tally(uint64_t first, uint64_t count)>;

  MergeTree* tree;  ///< the work goes on from its end
  uint64_t end;     ///< one past the last replication
  std::function<Runner()> make_runner;
  double bytes_each = 0;  ///< about what a runner takes, if that is much
};

/// Spreads work over threads with oneTBB. Results and errors are taken in the order of the work, so
/// neither depends on the number of threads.
class Engine {
 public:
  /// 0 stands for every core that the process may use. One thread is the caller's own. Any
  /// observer, which must outlive it, says when to stop.
  explicit Engine(size_t threads, const PlanningObserver* stop = nullptr);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  [[nodiscard]] size_t threads() const { return threads_; }

  /// Runs the jobs' blocks. `after_block` is called after each is merged, never twice at once.
  void run(const std::vector<Job>& jobs, const std::function<void()>& after_block = {});
  /// How many threads run() gives a job: as many as fit in the memory that is free.
  [[nodiscard]] size_t threads_for(const Job& job) const;

  /// A task runs on any thread, whose number it is told, and returns what to do with its result.
  using Finish = std::function<void()>;
  using Task = std::function<Finish(size_t thread)>;
  /// Runs tasks until `next` gives an empty one, and finishes them in the order given.
  void in_order(const std::function<Task()>& next);

  /// Calls the action for each index below `count`. The error of the lowest index is thrown.
  void for_each(size_t count, FunctionRef<void(size_t)> action);

  /// Throws Stopped if a stop has been asked for or an earlier task has failed. Long tasks call it
  /// often.
  void check_stop() const;

 private:
  void run_alike(std::span<const Job> jobs, const std::function<void()>& after_block);

  struct Arena;
  size_t threads_;
  std::unique_ptr<Arena> arena_;  // null with one thread
  const PlanningObserver* stop_;
  std::atomic<bool> failed_ = false;
};

}  // namespace salvage
