#pragma once

#include <oneapi/tbb/global_control.h>

#include "options.hpp"
#include "salvage/progress_text.hpp"

namespace salvage::cli {

/// The context of one call, on standard error, with the threads and the signals of this process.
class Terminal {
 public:
  /// One that is silent shows nothing, and always stops in order.
  explicit Terminal(const Given& given, bool is_silent = false);
  ~Terminal() { say(progress_.clear()); }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  Context context;

 private:
  void on_progress(const Progress& progress, bool is_silent);

  std::optional<tbb::global_control> allowance_;
  StopSource stop_;
  front_end::ProgressText progress_;
};

/// Calls a verb, and leaves the terminal clear for its result.
template <class Result, class Request>
Result call(Result (*verb)(const Request&, const Context&), const Request& request,
            const Given& given) {
  Terminal terminal(given);
  return verb(request, terminal.context);
}

}  // namespace salvage::cli
