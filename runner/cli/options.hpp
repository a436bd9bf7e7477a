#pragma once

#include "command.hpp"
#include "salvage/draw_table.hpp"
#include "salvage/format.hpp"
#include "salvage/problem.hpp"
#include "salvage/run_result.hpp"

// Options that several commands have.

namespace salvage::cli {

Option seed_option();
std::optional<std::uint64_t> seed_from(const Given& given);

Option threads_option();

Option functions_option();
std::vector<Function> functions_from(const Given& given);

Option let_option();
Let let_from(const Given& given);

Option estimators_option();
std::vector<std::string> estimators_from(const Given& given);

/// As 0.05 or 5%.
double read_share(const std::string& option, std::string text);

Option quantiles_option();
std::vector<double> quantiles_from(const Given& given);

/// The first format is the default.
Option format_option(const std::vector<std::string>& formats);
Format format_from(const Given& given, const std::vector<std::string>& formats);

inline const std::vector<std::string> plain_formats{"table", "csv", "json"};
inline const std::vector<std::string> result_formats{"table", "csv", "json", "markdown", "latex"};
inline const std::vector<std::string> draw_formats{"csv", "table", "json", "npy"};

void print_results(const RunResult& results, Format format);

Option folder_argument();

/// --target, --proposal and --data.
std::vector<Option> pair_options();
/// Those, and the options of one run.
std::vector<Option> drawing_options();
Problem problem_from(const Given& given);

Option plot_option(const std::string& what);
/// The value of --plot, checked before any work.
std::optional<std::string> plot_from(const Given& given);
void write_plot(const std::string& path, const std::string& svg);

}  // namespace salvage::cli
