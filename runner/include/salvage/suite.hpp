#pragma once

#include "salvage/format.hpp"
#include "salvage/problem.hpp"

namespace salvage {

/// Where a suite comes from. docs/suites.md gives its keys.
struct SuiteSource {
  /// Of a predefined suite or a file. For a suite in memory, only what messages call it.
  std::string name = "suite";
  std::optional<std::string> toml{};  ///< the text of a suite in memory
  /// The text of the tables that it names as `data`, by name. Those of a suite file may be beside
  /// it.
  std::map<std::string, std::string> files{};
  /// Your own code, by the name that stands for it as a `target`, an `h` or a `proposal`. Such a
  /// study has no folder.
  std::map<std::string, BatchTarget> targets{};
  std::map<std::string, BatchFunction> functions{};
  std::map<std::string, BatchProposal> proposals{};
  /// Whether messages name a place by its keys, as the user has not seen the lines of `toml`.
  bool is_generated = false;
};

struct PredefinedSuite {
  std::string_view name, text;
};
std::span<const PredefinedSuite> predefined_suites();

/// The name and the title of each.
std::string render_predefined_suites(Format format);

inline constexpr std::uint64_t max_replications = 1'000'000'000'000'000;

}  // namespace salvage
