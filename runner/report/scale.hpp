#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// One axis of a chart: its range and its ticks.
class Scale {
 public:
  struct Tick {
    double value;
    std::string label;
  };

  /// A range a little wider than that of the data, with about `wanted` ticks at round values.
  Scale(double least, double most, bool is_log, bool is_whole, size_t wanted);

  /// Puts the ticks at these values instead, which must be within the range.
  void set_ticks(const std::vector<double>& values);

  /// Where a value lies, from 0 at the lower end to 1 at the upper. Values outside are moved in.
  [[nodiscard]] double share(double value) const;

  std::vector<Tick> ticks;

 private:
  bool is_log_;
  double low_, high_;  // logarithms, on a log axis
};

/// About how many pixels wide a text is at this font size, erring on the wide side.
double text_width(std::string_view text, double size);

/// The text on at most `max_lines` lines of this width, ending in an ellipsis if it does not fit.
std::vector<std::string> fitted(std::string_view text, double size, double width, size_t max_lines);

}  // namespace salvage
