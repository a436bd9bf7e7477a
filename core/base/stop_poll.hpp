#pragma once

#include <functional>
#include <utility>

namespace salvage {

/// Work on a formula of a million parts takes seconds, in code that has no planner. For as long as
/// this lives, such work on its thread calls `check` now and then, which may throw.
class StopPoll {
 public:
  explicit StopPoll(std::function<void()> check)
      : check_(std::move(check)), outer_(std::exchange(active, this)) {}
  ~StopPoll() { active = outer_; }
  StopPoll(const StopPoll&) = delete;
  StopPoll& operator=(const StopPoll&) = delete;

  /// For each part that is made or visited.
  static void count_part() {
    if (active != nullptr && ++active->parts_ % parts_between_checks == 0) active->check_();
  }

 private:
  static constexpr unsigned parts_between_checks = 4096;
  static inline thread_local StopPoll* active = nullptr;

  std::function<void()> check_;
  StopPoll* outer_;
  unsigned parts_ = 0;
};

}  // namespace salvage
