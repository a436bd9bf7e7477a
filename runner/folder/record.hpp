#pragma once

#include "runner/study/goal.hpp"
#include "salvage/version.hpp"

namespace salvage {

/// What run.json holds.
struct RunRecord {
  uint64_t format = folder_format;
  uint64_t numerics = numerics_version;
  bool complete = false;
  uint64_t seed = 0;
  Goal goal{};
  std::string suite_name{};
  std::string suite_digest{}, results_digest{};
  std::string work_digest{};  ///< as in Suite; a record may lack it
  /// The program, its libraries and the CPU's arithmetic: all that could change a bit.
  std::map<std::string, std::string> versions = current_versions();
  uint64_t proposals = 0;
  double seconds = 0;  ///< of all the commands that worked on it

  /// Of the last such command.
  struct Latest {
    uint64_t threads = 0, ranks = 1, proposals = 0;
    double seconds = 0;
  } latest{};

  static std::map<std::string, std::string> current_versions();
  static RunRecord parse(const std::string& text, const std::string& path);
  [[nodiscard]] std::string text() const;
  /// The text of a record, with all else as it was.
  static std::string with_work_digest(const std::string& text, const std::string& digest);
};

}  // namespace salvage
