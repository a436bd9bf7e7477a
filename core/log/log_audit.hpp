#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Checks whether a log's flags are what a sampler with its w would give.
class LogAudit {
 public:
  void add(double w, bool accepted);

  /// What looks wrong, each with its likely cause.
  [[nodiscard]] std::vector<std::string> flag_warnings() const;
  [[nodiscard]] std::optional<std::string> clipping_warning() const;
  [[nodiscard]] std::optional<std::string> rate_warning(double acceptance_rate) const;

  [[nodiscard]] double mean_w() const { return sum_w_ / rows_; }

 private:
  [[nodiscard]] bool is_sorted() const;

  double rows_ = 0, accepted_ = 0, sum_w_ = 0, sum_ww_ = 0;
  double residual_w_ = 0;                             // sum of (A - w) w
  double spread_ = 0, spread_w_ = 0, spread_ww_ = 0;  // sums of w (1 - w) times 1, w and w^2
  double changes_ = 0;                                // of the flag, from one row to the next
  bool previous_ = false;
  double ones_ = 0;                   // rows whose w is exactly 1
  std::map<double, double> highest_;  // the few largest values of w below that, with their counts
};

}  // namespace salvage
