#include "runner/call/mailbox.hpp"

#include <thread>

namespace salvage {
namespace {

std::exception_ptr failure_of(FunctionRef<void()> action) {
  try {
    action();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace

void Mailbox::serve(FunctionRef<void()> work, FunctionRef<void()> tick,
                    std::chrono::milliseconds interval) {
  using Clock = std::chrono::steady_clock;
  std::exception_ptr failure;
  std::thread worker([&] {
    failure = failure_of(work);
    const std::lock_guard lock(mutex_);
    work_has_ended_ = true;
    posted_.notify_one();
  });
  for (auto next_tick = Clock::now() + interval;;) {
    std::unique_lock lock(mutex_);
    posted_.wait_until(lock, next_tick, [&] { return work_has_ended_ || !letters_.empty(); });
    if (work_has_ended_) break;
    if (Clock::now() >= next_tick) {
      lock.unlock();
      tick();
      next_tick = Clock::now() + interval;
    } else if (!letters_.empty()) {
      Letter& letter = *letters_.front();
      letters_.pop_front();
      lock.unlock();
      letter.failure = failure_of(letter.action);
      lock.lock();
      letter.is_done = true;
      answered_.notify_all();
    }
  }
  worker.join();
  if (failure) std::rethrow_exception(failure);
}

void Mailbox::post(FunctionRef<void()> action) {
  Letter letter{action};
  std::unique_lock lock(mutex_);
  letters_.push_back(&letter);
  posted_.notify_one();
  answered_.wait(lock, [&] { return letter.is_done; });
  if (letter.failure) std::rethrow_exception(letter.failure);
}

}  // namespace salvage
