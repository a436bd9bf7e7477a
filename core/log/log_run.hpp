#pragma once

#include "core/estimator/run.hpp"
#include "salvage/numbers.hpp"

namespace salvage {

/// The rows of a log as a run. A column that the caller has in memory is read from there, a tile at
/// a time, and never held.
class LogRun final : public SerialRun {
 public:
  /// One entry for each column of z, and then one for w: where it is, if it need not be held.
  explicit LogRun(const std::vector<std::optional<Numbers>>& lent);

  /// Some more rows, by equally long columns. finish() must follow the last.
  void push(const double* const* z, std::span<const double> w, const std::uint8_t* accepted);
  void finish();

  /// Replaces the w of each row that has been pushed. They must be held.
  void map_w(FunctionRef<double(double)> map);

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override;

 private:
  struct Source {
    std::optional<Numbers> lent;
    std::vector<std::vector<double>> held{};  // by tile
  };

  std::vector<Source> sources_;
  std::vector<std::vector<std::uint8_t>> flags_;  // by tile
  size_t length_ = 0, accepted_ = 0;
  bool has_w_above_one_ = false;  // by rounding, in the lent column
};

}  // namespace salvage
