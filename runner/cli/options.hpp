#pragma once

#include "core/estimator/estimator.hpp"
#include "runner/cli/command.hpp"

// Options that several commands have.

namespace salvage::cli {

Option seed_option();
/// The seed given, or else `fallback`, or else a new one, which is printed.
uint64_t seed_from(const Value& options, std::optional<uint64_t> fallback = {});

Option threads_option();
/// 0 stands for every core.
size_t threads_from(const Value& options);

Option functions_option();

Option estimators_option();
Estimators estimators_from(const Value& options, const Provenance& provenance);

/// The first format is the default.
Option format_option(const std::vector<std::string>& formats);
std::string format_from(const Value& options, const std::vector<std::string>& formats);

inline const std::vector<std::string> plain_formats{"table", "csv", "json"};
inline const std::vector<std::string> result_formats{"table", "csv", "json", "markdown", "latex"};

inline const std::vector<std::string> draw_formats{"csv", "table", "json"};

inline Option folder_argument() {
  return {"DIR", "", "a folder that salvage run --out has written", Option::Kind::required};
}

/// The text of an option that is required.
inline const std::string& text_from(const Value& options, const std::string& key) {
  return options.at(key, "").text;
}

}  // namespace salvage::cli
