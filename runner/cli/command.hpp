#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "console.hpp"

namespace salvage::cli {

struct Option {
  enum class Kind { one, required, many, many_required, toggle };
  std::string flag;  ///< such as --seed; without dashes, an argument given by position
  std::string value_name;
  std::string help;
  Kind kind = Kind::one;
  std::vector<std::string> choices{};  ///< for completion

  [[nodiscard]] bool is_positional() const { return !flag.starts_with('-'); }
};

/// The options on a command line, by their flags. Their values are still text.
class Given {
 public:
  explicit Given(std::map<std::string, std::vector<std::string>> texts)
      : texts_(std::move(texts)) {}

  [[nodiscard]] bool has(const std::string& flag) const { return texts_.contains(flag); }
  /// Of an option that is required.
  [[nodiscard]] const std::vector<std::string>& all(const std::string& flag) const {
    return texts_.at(flag);
  }
  [[nodiscard]] std::optional<std::string> text(const std::string& flag) const;
  [[nodiscard]] std::optional<std::uint64_t> count(const std::string& flag, std::uint64_t least,
                                                   std::uint64_t most) const;

 private:
  std::map<std::string, std::vector<std::string>> texts_;
};

/// The help, the manual page and the shell completion all come from these.
struct Command {
  std::string name, summary, example;
  std::vector<Option> options;
  /// Returns the exit code.
  int (*run)(const Given& given);
};

const std::vector<Command>& commands();
std::vector<std::string> command_names();
std::vector<std::string> suite_names();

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
