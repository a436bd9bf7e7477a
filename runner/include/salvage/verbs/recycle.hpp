#pragma once

#include "salvage/context.hpp"
#include "salvage/estimates.hpp"
#include "salvage/numbers.hpp"
#include "salvage/problem.hpp"

namespace salvage {

/// A column of a log in memory. Its values are not copied, and must not change during the call.
struct LogColumn {
  std::string name;
  Numbers values;
};

/// The log has one row for each proposal, in the order drawn. docs/recycle.md explains the fields.
struct RecycleRequest {
  std::vector<LogColumn> columns{};
  std::optional<std::string> file{};  ///< a table to read instead; "-" is standard input
  /// Formulas of the columns. Of columns in memory, also any name; with none, each column that is
  /// neither w nor the flag.
  std::vector<Function> h{};
  /// The column of each, if it has another name: of the first two one at most, and of the last two.
  std::optional<std::string> w{}, log_w{}, accepted{}, u{};
  std::optional<Formula> acceptance_rate{};
  std::vector<std::string>
      estimators{};  ///< by default "ar" and "rb", and with the rate all but "cv"
  bool keep_weights = false;
  std::optional<std::string> weights_out{};  ///< a file to write them to
  Let let{};
  bool importance = false;          ///< w is a ratio f/g with no bound, known up to a constant
  std::vector<double> quantiles{};  ///< of each h, by their p
  bool chart = false;
  bool defaults_to_cv = false;  ///< as well as to the others
  /// Columns given apart and named "w", "log_w", "accepted" or "u". They serve as that, whatever
  /// the other columns are called.
  std::vector<LogColumn> roles{};
};

struct RecycleResult : EstimateResult {
  /// If they were to be kept: by estimator, the weight of each row.
  std::map<std::string, std::vector<double>> weights{};
};

/// Estimates means from the log of your own rejection sampler.
RecycleResult recycle(const RecycleRequest& request, const Context& context = {});

}  // namespace salvage
