#pragma once

#include "runner/suite/value.hpp"

namespace salvage::cli {

struct Option {
  enum class Kind { one, required, many, many_required, toggle };
  std::string flag;  ///< such as --seed; without dashes, an argument given by position
  std::string value_name;
  std::string help;
  Kind kind = Kind::one;
  std::vector<std::string> choices{};  ///< for completion

  /// The key of its value: --max-proposals gives max_proposals, as in a suite.
  [[nodiscard]] std::string key() const;
  [[nodiscard]] bool is_positional() const { return !flag.starts_with('-'); }
};

/// The help, the manual page and the shell completion all come from these.
struct Command {
  std::string name, summary, example;
  std::vector<Option> options;
  /// Gets the options that were given, as a table. Returns the exit code.
  int (*run)(const Value& options);
};

const std::vector<Command>& commands();

/// Parses the arguments and runs the command.
int dispatch(int argc, const char* const* argv);

Command list_command();
Command show_command();
Command run_command();
Command rerun_command();
Command replay_command();
Command merge_command();
Command report_command();
Command bound_command();
Command sample_command();
Command estimate_command();
Command recycle_command();
Command manual_command();
Command completion_command();

}  // namespace salvage::cli
