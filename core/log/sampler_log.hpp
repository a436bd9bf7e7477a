#pragma once

#include "core/base/spelling.hpp"
#include "core/log/log_audit.hpp"
#include "core/log/log_run.hpp"

namespace salvage {

/// The log of a user's own sampler, checked as its rows come. Every log goes through here.
class SamplerLog {
 public:
  /// What tells whether a row was accepted.
  enum class Outcome { nothing, flag, uniform };

  struct Form {
    std::string w_name = "w";
    bool has_log_w = false;
    Outcome outcome = Outcome::flag;
    std::optional<double> acceptance_rate{};
    bool is_importance = false;  ///< w is a ratio with no bound, so there is no outcome
    std::vector<std::string> point_names{};
    /// Where the columns of the point and then w stay, if they are in memory until the log's end.
    std::vector<Numbers> in_memory{};
  };

  SamplerLog(Form form, Spelling spell);

  /// A batch of rows at most, by column.
  struct Rows {
    size_t count;
    const double* const* point;
    const double* w_or_log;
    const double* outcome;  ///< not read if the form has none
  };
  /// The error for a row that no sampler could give, to which the caller adds the place.
  struct BadRow : Error {
    BadRow(const Error& error, size_t its_index) : Error(error), index(its_index) {}
    size_t index;  ///< among the rows that came with it
  };

  void add(const Rows& rows);
  /// After the last row. A log that allows no estimate is an error.
  void finish();

  LogRun run;
  Provenance provenance;
  double log_unit = 0;          ///< the run's w are the log's, over e to this
  double acceptance = unknown;  ///< the share of rows accepted, or without flags the mean of w
  std::vector<std::string> warnings;

 private:
  [[nodiscard]] Error bad_w(double value) const;
  [[nodiscard]] Error bad_ratio(double value) const;
  [[nodiscard]] Error bad_outcome(double outcome, double w) const;
  void read_chances(const Rows& rows, double* w, std::uint8_t* accepted) const;
  void read_log_ratios(const Rows& rows, double* logs) const;
  void check_order();

  Form form_;
  Spelling spell_;
  LogAudit audit_;
  double top_log_w_ = -infinity;  // of a log without flags
};

}  // namespace salvage
