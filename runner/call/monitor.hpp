#pragma once

#include <atomic>

#include "core/planning/planner.hpp"
#include "runner/io/stopwatch.hpp"
#include "salvage/context.hpp"

namespace salvage {

/// How far a call has come, and whether it is to stop. Any thread may use it.
class Monitor final : public PlanningObserver {
 public:
  /// `total_work` is in the units that add() is given.
  void begin(Progress::Stage stage, double total_work) {
    const std::lock_guard lock(mutex_);
    stage_ = stage;
    stopwatch_ = {};
    total_work_ = total_work;
    work_ = 0;
    proposals_ = 0;
  }

  void add(uint64_t proposals, double work) {
    proposals_ += proposals;
    for (double before = work_; !work_.compare_exchange_weak(before, before + work);) continue;
  }

  [[nodiscard]] Progress progress() const {
    const std::lock_guard lock(mutex_);
    return {stage_, stage_ == Progress::Stage::planning ? what_.load() : "",
            total_work_ > 0 ? std::min(work_ / total_work_, 1.0) : 0, proposals_,
            stopwatch_.seconds()};
  }

  void planning(const char* what) override { what_ = what; }

  void check_stop() const override {
    if (is_stopped_ || token_.stop_requested()) throw Stopped();
  }
  void request_stop() { is_stopped_ = true; }
  /// Before any other thread checks for a stop.
  void listen_to(StopToken token) { token_ = std::move(token); }

 private:
  StopToken token_;
  std::atomic<bool> is_stopped_ = false;
  mutable std::mutex mutex_;
  Progress::Stage stage_ = Progress::Stage::reading;
  Stopwatch stopwatch_;
  double total_work_ = 0;
  std::atomic<const char*> what_ = "the formulas";
  std::atomic<double> work_ = 0;
  std::atomic<uint64_t> proposals_ = 0;
};

}  // namespace salvage
