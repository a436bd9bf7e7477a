#pragma once

#include "runner/folder/checkpoint.hpp"
#include "runner/folder/file_names.hpp"

namespace salvage {

/// A run folder, for reading.
class SavedRun {
 public:
  explicit SavedRun(std::string path);

  [[nodiscard]] std::string path_of(const std::string& name) const { return folder + "/" + name; }

  /// Whether a suite is the run's, but perhaps for its notes. If so it gets the run's digest.
  bool adopt(Suite& given) const;
  [[nodiscard]] Suite suite() const;
  /// As suite(), but it is an error if the suite or its data have been edited.
  [[nodiscard]] Suite original_suite() const;
  /// As original_suite(), with nothing in place of the error.
  [[nodiscard]] std::optional<Suite> suite_if_original() const;

  /// Its plan, if it has one. One that is damaged is an error.
  [[nodiscard]] std::optional<Plan> plan() const;
  /// The study of its own suite, as it was planned. Without a plan it is planned again, to fit any
  /// saved sums, and the user is told if other bounds are found.
  [[nodiscard]] Study study(Suite suite, Call& call) const;

  [[nodiscard]] std::string record_text() const;
  [[nodiscard]] std::string results_text() const;
  [[nodiscard]] bool has_edited_results() const;
  /// Says which of its files are no longer as the run wrote them.
  [[nodiscard]] std::vector<std::string> edits() const;

  /// The latest, if any has been written. One that is damaged, or not of this run, is an error.
  [[nodiscard]] std::optional<Checkpoint> checkpoint(const Study& study) const;
  /// That with which it finished. It is an error if that is gone.
  [[nodiscard]] Checkpoint final_checkpoint(const Study& study) const;

  const std::string folder;
  const RunRecord record;
};

}  // namespace salvage
