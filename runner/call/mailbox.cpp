#include "runner/call/mailbox.hpp"

#include <pthread.h>

#include "salvage/error.hpp"

namespace salvage {
namespace {

using Clock = std::chrono::steady_clock;

std::exception_ptr failure_of(FunctionRef<void()> action) {
  try {
    action();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

// The deepest formula needs several megabytes. A std::thread may get two, or all of `ulimit -s`.
constexpr size_t stack_bytes = size_t{32} << 20U;

pthread_t start_thread(std::function<void()>& body) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  const auto enter = [](void* function) -> void* {
    (*static_cast<std::function<void()>*>(function))();
    return nullptr;
  };
  pthread_t thread{};
  const bool has_started = pthread_create(&thread, &attributes, enter, &body) == 0;
  pthread_attr_destroy(&attributes);
  if (has_started) return thread;
  throw Error(Fault::failed, "the system refuses to start a thread",
              "raise its limits on memory and processes (ulimit -v, ulimit -u)");
}

}  // namespace

void Mailbox::serve(FunctionRef<void()> work, FunctionRef<void()> tick,
                    std::chrono::milliseconds interval) {
  server_ = std::this_thread::get_id();
  tick_ = tick;
  interval_ = interval;
  next_tick_ = Clock::now() + interval;
  std::exception_ptr failure;
  std::function<void()> body = [&] {
    failure = failure_of(work);
    const std::lock_guard lock(mutex_);
    work_has_ended_ = true;
    posted_.notify_one();
  };
  const pthread_t worker = start_thread(body);
  for (;; tick_if_due()) {
    std::unique_lock lock(mutex_);
    posted_.wait_until(lock, next_tick_, [&] { return work_has_ended_ || !letters_.empty(); });
    if (work_has_ended_) break;
    if (letters_.empty()) continue;
    Letter& letter = *letters_.front();
    letters_.pop_front();
    lock.unlock();
    letter.failure = failure_of(letter.action);
    lock.lock();
    letter.is_done = true;
    answered_.notify_all();
  }
  pthread_join(worker, nullptr);
  if (failure) std::rethrow_exception(failure);
}

void Mailbox::tick_if_due() {
  if (std::this_thread::get_id() != server_ || Clock::now() < next_tick_) return;
  tick_();
  next_tick_ = Clock::now() + interval_;
}

void Mailbox::post(FunctionRef<void()> action) {
  if (std::this_thread::get_id() == server_) return action();
  Letter letter{action};
  std::unique_lock lock(mutex_);
  letters_.push_back(&letter);
  posted_.notify_one();
  answered_.wait(lock, [&] { return letter.is_done; });
  if (letter.failure) std::rethrow_exception(letter.failure);
}

}  // namespace salvage
