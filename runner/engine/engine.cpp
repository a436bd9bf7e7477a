#include "runner/engine/engine.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>
#include <unistd.h>

#include "core/simd/scratch.hpp"
#include "runner/io/memory.hpp"
#include "salvage/context.hpp"

namespace salvage {
namespace {

constexpr double share_of_free_memory = 0.8;

// A forked child inherits oneTBB's locks, but not the threads that may hold them.
bool may_use_tbb() {
  static const pid_t first_user = getpid();
  return getpid() == first_user;
}

size_t usable_threads(size_t wanted) {
  if (wanted > max_threads) {
    throw bad_input(
        fmt::format("{} threads are asked for, and the limit is {}", wanted, max_threads),
        "leave the number out to use every core");
  }
  if (wanted == 1 || !may_use_tbb()) return 1;
  return std::min(wanted == 0 ? static_cast<size_t>(tbb::info::default_concurrency()) : wanted,
                  tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

}  // namespace

// Every task runs isolated. If user code in it waits for TBB, its thread could otherwise take up
// another of our tasks, and so enter the buffers that it is still using.
struct Engine::Arena {
  tbb::task_arena arena;
};

Engine::Engine(size_t threads, const PlanningObserver* stop)
    : threads_(usable_threads(threads)), stop_(stop) {
  if (threads_ > 1)
    arena_ = std::make_unique<Arena>(Arena{tbb::task_arena(static_cast<int>(threads_))});
}

Engine::~Engine() = default;

void Engine::check_stop() const {
  if (stop_ != nullptr) stop_->check_stop();
  if (failed_) throw Stopped();
}

void Engine::in_order(const std::function<Task()>& next) {
  if (!arena_) {
    while (const Task task = next()) {
      check_stop();
      task(0)();
    }
    return;
  }
  std::exception_ptr failure;
  failed_ = false;
  const auto take = [&](tbb::flow_control& flow) {
    Task task = failed_ ? Task() : next();
    if (!task) flow.stop();
    return task;
  };
  const auto work = [&](const Task& task) -> Finish {
    try {
      check_stop();
      const auto thread = static_cast<size_t>(tbb::this_task_arena::current_thread_index());
      return tbb::this_task_arena::isolate([&] { return task(thread); });
    } catch (...) {
      return [error = std::current_exception()] { std::rethrow_exception(error); };
    }
  };
  const auto finish = [&](const Finish& action) {
    try {
      if (!failure) action();
    } catch (...) {
      failure = std::current_exception();
      failed_ = true;
    }
  };
  arena_->arena.execute([&] {
    // Enough tasks in flight that the threads keep busy while one of them writes a checkpoint.
    tbb::parallel_pipeline(
        32 * threads(),
        tbb::make_filter<void, Task>(tbb::filter_mode::serial_in_order, take) &
            tbb::make_filter<Task, Finish>(tbb::filter_mode::parallel, work) &
            tbb::make_filter<Finish, void>(tbb::filter_mode::serial_in_order, finish));
  });
  failed_ = false;
  if (failure) std::rethrow_exception(failure);
}

size_t Engine::threads_for(const Job& job) const {
  if (job.bytes_each == 0) return threads_;
  return static_cast<size_t>(
      std::clamp(share_of_free_memory * free_memory() / job.bytes_each, 1.0, real(threads_)));
}

void Engine::run(const std::vector<Job>& jobs, const std::function<void()>& after_block) {
  for (auto first = jobs.begin(); first != jobs.end();) {
    const size_t fitting = threads_for(*first);
    const auto end = std::find_if(
        first + 1, jobs.end(), [&](const Job& job) { return job.bytes_each != first->bytes_each; });
    const std::span<const Job> alike(std::exchange(first, end), end);
    if (fitting == threads_) {
      run_alike(alike, after_block);
    } else {
      Engine(fitting, stop_).run_alike(alike, after_block);
    }
  }
}

void Engine::run_alike(std::span<const Job> jobs, const std::function<void()>& after_block) {
  struct Held {
    const Job* job = nullptr;
    Job::Runner runner{};
  };
  std::vector<Held> held(threads());
  std::vector<uint64_t> starts;
  for (const Job& job : jobs) {
    if (job.tree->end_replication() < job.end) job.tree->drop_partial_block();
    starts.push_back(job.tree->end_replication());
  }
  size_t current = 0;
  in_order([&]() -> Task {
    while (current < jobs.size() && starts[current] >= jobs[current].end) ++current;
    if (current == jobs.size()) return {};
    const Job* const job = &jobs[current];
    const uint64_t size = job->tree->block_size();
    const uint64_t first = std::exchange(starts[current], starts[current] + size);
    return [&, job, first, size](size_t thread) -> Finish {
      Held& own = held[thread];
      if (own.job != job) {
        own = {};  // free the last job's buffers first
        own = {job, job->make_runner()};
      }
      Tally done = own.runner(first, std::min(size, job->end - first));
      // Threads come and go in an arena, and one that has gone must not keep much.
      if (job->bytes_each > 0) Scratch::release();
      return [&, job, block = first / size, tally = std::move(done)]() mutable {
        job->tree->append({block, 1, std::move(tally)});
        if (after_block) after_block();
      };
    };
  });
}

void Engine::for_each(size_t count, FunctionRef<void(size_t)> action) {
  const auto checked = [&](size_t index) {
    check_stop();
    action(index);
  };
  if (!arena_ || count == 1) {
    for (size_t index = 0; index < count; ++index) checked(index);
    return;
  }
  std::vector<std::exception_ptr> failures(count);
  std::atomic<size_t> first_failure = count;
  const auto guarded = [&](size_t index) {
    try {
      if (index < first_failure) tbb::this_task_arena::isolate([&] { checked(index); });
    } catch (...) {
      failures[index] = std::current_exception();
      first_failure = std::min<size_t>(first_failure, index);
    }
  };
  arena_->arena.execute([&] { tbb::parallel_for(size_t{0}, count, guarded); });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace salvage
