#pragma once

#include "salvage/context.hpp"

namespace salvage::cli {

/// Shows on standard error how work is going: a bar on a terminal, and a plain line now and then in
/// a log.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine() { clear(); }
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void show(const Progress& progress);
  /// Makes room for other text.
  void clear();

 private:
  bool on_terminal_, is_shown_ = false;
  double last_seconds_ = 0, next_log_line_ = 0;
};

}  // namespace salvage::cli
