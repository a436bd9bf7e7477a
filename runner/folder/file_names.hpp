#pragma once

#include "runner/folder/record.hpp"

namespace salvage {

/// The names in a run folder.
namespace file_name {
inline const std::string record = "run.json", suite = "suite.toml", results = "results.csv",
                         superseded = "superseded.csv", edited = "results-edited",
                         report = "report.html", figures = "figures", checkpoint = "checkpoint",
                         older_checkpoint = "checkpoint.older", lock = "lock", plan = "plan.jsonl";

/// Of the copy of a suite's k-th data file.
std::string data(const std::string& written, size_t k, uint64_t format = folder_format);
}  // namespace file_name

}  // namespace salvage
