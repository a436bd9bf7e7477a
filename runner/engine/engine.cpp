#include "runner/engine/engine.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

namespace salvage {

struct Engine::Arena {
  explicit Arena(size_t count) : threads(count), arena(static_cast<int>(count)) {
    // TBB keeps to the number of cores unless told.
    if (count > static_cast<size_t>(tbb::info::default_concurrency())) {
      allowance.emplace(tbb::global_control::max_allowed_parallelism, count);
    }
  }
  size_t threads;
  std::optional<tbb::global_control> allowance;
  tbb::task_arena arena;
};

std::atomic<bool>& interruption() {
  static constinit std::atomic<bool> flag = false;
  return flag;
}

Engine::Engine(size_t threads) {
  if (threads > max_threads) {
    throw bad_input(
        fmt::format("{} threads are asked for, and the limit is {}", threads, max_threads),
        "leave the number out to use every core");
  }
  arena_ = std::make_unique<Arena>(
      threads == 0 ? static_cast<size_t>(tbb::info::default_concurrency()) : threads);
}

Engine::~Engine() = default;

size_t Engine::threads() const { return arena_->threads; }

void Engine::check_stop() const {
  if (interruption() || failed_) throw Error(Fault::interrupted, "interrupted");
}

void Engine::in_order(const std::function<Task()>& next) {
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
      return task(static_cast<size_t>(tbb::this_task_arena::current_thread_index()));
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

void Engine::run(const std::vector<Job>& jobs, const std::function<void()>& after_block) {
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
      return [&, job, block = first / size,
              tally = own.runner(first, std::min(size, job->end - first))]() mutable {
        job->tree->append({block, 1, std::move(tally)});
        if (after_block) after_block();
      };
    };
  });
}

void Engine::for_each(size_t count, FunctionRef<void(size_t)> action) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<size_t> first_failure = count;
  const auto guarded = [&](size_t index) {
    try {
      if (index < first_failure) action(index);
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
