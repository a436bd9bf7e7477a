#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Checks whether a log's flags are what a sampler with its w would give.
class LogAudit {
 public:
  /// With a flag for each w.
  void add(std::span<const double> w, const std::uint8_t* accepted);

  /// What looks wrong, each with its likely cause.
  [[nodiscard]] std::vector<std::string> flag_warnings() const;
  [[nodiscard]] std::optional<std::string> clipping_warning() const;
  [[nodiscard]] std::optional<std::string> rate_warning(double acceptance_rate) const;

  [[nodiscard]] double mean_w() const { return sums_.w / rows_; }

 private:
  void note_high(double w);
  [[nodiscard]] bool is_sorted() const;

  double rows_ = 0, accepted_ = 0;
  struct Sums {
    double w = 0, ww = 0;
    double residual_w = 0;                           // (A - w) w
    double spread = 0, spread_w = 0, spread_ww = 0;  // w (1 - w) times 1, w and w^2
  } sums_;
  double changes_ = 0;  // of the flag, from one row to the next
  std::uint8_t previous_ = 0;
  double ones_ = 0;                   // rows whose w is exactly 1
  std::map<double, double> highest_;  // the few largest values of w below that, with their counts
};

}  // namespace salvage
