#pragma once

#include "salvage/context.hpp"

namespace salvage::front_end {

/// What to write to show how work is going: a bar where a line can be drawn over, and a plain line
/// now and then in a log.
class ProgressText {
 public:
  explicit ProgressText(bool can_redraw) : can_redraw_(can_redraw) {}

  /// Mostly nothing.
  std::string update(const Progress& progress);
  /// What makes room for other text.
  std::string clear();

 private:
  bool can_redraw_, is_shown_ = false;
  double last_seconds_ = 0, next_log_line_ = 0;
};

}  // namespace salvage::front_end
