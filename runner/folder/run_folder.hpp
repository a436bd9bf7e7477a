#pragma once

#include "runner/folder/saved_run.hpp"
#include "runner/io/files.hpp"
#include "runner/study/results.hpp"

namespace salvage {

/// A run folder that this process holds for writing. Whenever the process dies, the folder is left
/// in a state that the same command goes on from.
class RunFolder {
 public:
  /// Takes a folder that is new, empty, or of this suite. Nothing is made before resume(), and
  /// nothing is changed before begin().
  RunFolder(std::string path, Suite& suite, Call& call);

  /// The study of that suite, from the folder's plan if it has one.
  [[nodiscard]] Study study(Suite suite) const;

  [[nodiscard]] std::optional<uint64_t> saved_seed() const;

  /// The work saved so far, which must lie on the way to this goal.
  Checkpoint resume(Study& study, uint64_t seed, const Goal& goal);

  /// Whether it already holds the finished run that resume() was asked for.
  [[nodiscard]] bool is_finished() const { return is_finished_; }

  /// For a finished run: does what the process that finished it died before, and takes over any
  /// corrected title or note.
  void tidy(const Study& study, const Checkpoint& state) const;

  /// Marks the folder as unfinished, before any new work.
  void begin(const Study& study, const Checkpoint& state, const Goal& goal, size_t ranks);

  /// After begin(): records the time and the versions of a shard whose work is taken over.
  void credit(const RunRecord& shard);

  /// Saves a checkpoint every few seconds, or less often if that would take over 1% of the time.
  void save_if_due(const Study& study, const Checkpoint& state);

  /// Saves a checkpoint and the record of a run that is not finished.
  void save_unfinished(const Study& study, const Checkpoint& state);

  /// Saves the results, or for a shard its part of them, and marks the folder as finished.
  void finish(const Study& study, const Checkpoint& state);

 private:
  [[nodiscard]] std::string path_of(const std::string& name) const { return folder_ + "/" + name; }
  void check_goal(const std::optional<Checkpoint>& saved, const Goal& goal) const;
  [[nodiscard]] std::string use_another() const;
  void keep_edited_results() const;
  void open_and_adopt(Suite& suite);
  void lock();
  void remove_leftovers() const;
  void save_plan(const Study& study);
  void save(const Study& study, const Checkpoint& state);

  std::string folder_;
  Call& call_;
  std::optional<FileLock> lock_;
  std::optional<SavedRun> saved_;
  bool is_finished_ = false;
  std::optional<uint64_t> outdated_numerics_;

  RunRecord record_;
  Stopwatch stopwatch_;
  double earlier_seconds_ = 0, next_save_ = 0;
  uint64_t earlier_proposals_ = 0;
  size_t saved_findings_ = 0;
};

}  // namespace salvage
