#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "core/base/common.hpp"

namespace salvage {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// "0.4 s", "3 min 20 s", "5 h 10 min", "12 days".
std::string duration_text(double seconds);

/// Shows on standard error how work is going, for as long as it lives: a bar on a terminal, and a
/// plain line now and then in a log. Work is measured in expected nanoseconds.
class Progress {
 public:
  explicit Progress(double total_work);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// May be called from any thread.
  void add(uint64_t proposals, double work_each) {
    proposals_ += proposals;
    work_ += real(proposals) * work_each;
  }

 private:
  void show_until_done();
  [[nodiscard]] std::string status(bool with_bar) const;

  double total_work_;
  std::atomic<double> work_ = 0;
  std::atomic<uint64_t> proposals_ = 0;
  Stopwatch stopwatch_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool done_ = false;
  std::thread shower_;
};

}  // namespace salvage
