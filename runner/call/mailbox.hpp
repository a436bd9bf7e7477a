#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>

#include "core/base/function_ref.hpp"

namespace salvage {

/// Lets other threads have things done on the thread that waits in serve().
class Mailbox {
 public:
  /// Runs `work` on a thread of its own, and throws what that throws. Meanwhile this thread does
  /// what is posted, and calls `tick`, which must not throw, at intervals.
  void serve(FunctionRef<void()> work, FunctionRef<void()> tick,
             std::chrono::milliseconds interval);

  /// From inside the work: waits until the action is done, and throws what it threw. What is
  /// posted from within an action is done at once.
  void post(FunctionRef<void()> action);

  /// For a long action. On any other thread it does nothing.
  void tick_if_due();

 private:
  struct Letter {
    FunctionRef<void()> action;
    std::exception_ptr failure{};
    bool is_done = false;
  };

  std::thread::id server_;
  std::function<void()> tick_;
  std::chrono::milliseconds interval_{};
  std::chrono::steady_clock::time_point next_tick_;
  std::mutex mutex_;
  std::condition_variable posted_, answered_;
  std::deque<Letter*> letters_;
  bool work_has_ended_ = false;
};

}  // namespace salvage
