#include "runner/call/call.hpp"

#include <random>

namespace salvage {
namespace {

constexpr std::chrono::milliseconds progress_interval(50);

// A smaller share of a batch is not worth a thread.
constexpr size_t least_share = 8;

void share_out(const BatchFunction::Evaluate& evaluate, const Batch& points,
               std::span<double> values, Engine& engine) {
  const size_t parts = std::clamp<size_t>(points.size() / least_share, 1, engine.threads());
  engine.for_each(parts, [&](size_t part) {
    const size_t first = points.size() * part / parts;
    const size_t count = points.size() * (part + 1) / parts - first;
    evaluate({points.dimension,
              points.coordinates.subspan(first * points.dimension, count * points.dimension),
              points.replications.subspan(first, count)},
             values.subspan(first, count));
  });
}

}  // namespace

Call::Call(const Context& context)
    : spell(context.spell ? context.spell : [](const std::string& field) { return field; }),
      monitor(std::make_shared<Monitor>()),
      engine(context.threads, monitor.get()),
      context_(context) {}

void Call::perform(FunctionRef<void()> work, bool needs_caller) {
  monitor->listen_to(context_.stop);
  const auto tick = [this] {
    if (context_.on_progress) call_back([this] { context_.on_progress(monitor->progress()); });
  };
  try {
    monitor->check_stop();
    if (needs_caller || context_.on_progress) {
      mailbox_.emplace().serve(work, tick, progress_interval);
    } else {
      work();
    }
  } catch (const Stopped&) {
    if (!callback_failure_) throw Error(Fault::interrupted, "interrupted");
  } catch (...) {
    if (!callback_failure_) throw;
  }
  if (callback_failure_) std::rethrow_exception(callback_failure_);
}

void Call::on_caller(FunctionRef<void()> action) {
  if (mailbox_) return mailbox_->post(action);
  action();
}

std::function<void(uint64_t)> Call::watcher(double work_each) {
  return [this, work_each](uint64_t proposals) {
    monitor->add(proposals, real(proposals) * work_each);
    engine.check_stop();
  };
}

void Call::poll() {
  if (mailbox_) mailbox_->tick_if_due();
  engine.check_stop();
}

// A failure stops the work in order, so that it can still be saved.
void Call::call_back(FunctionRef<void()> callback) {
  try {
    if (!callback_failure_) callback();
  } catch (...) {
    callback_failure_ = std::current_exception();
    monitor->request_stop();
  }
}

void Call::tell(const Note& note) {
  if (context_.on_note) on_caller([&] { call_back([&] { context_.on_note(note); }); });
}

uint64_t Call::seed_or_new(std::optional<uint64_t> seed) {
  if (seed) return *seed;
  uint64_t picked = 0;
  if (context_.new_seed) {
    on_caller([&] { picked = context_.new_seed(); });
    return picked;
  }
  picked = std::random_device()();
  note(fmt::format("seed {}: give {} to draw the same again", picked,
                   spelled(spell, "seed", picked)));
  return picked;
}

BatchFunction::Evaluate Call::adopt(const BatchFunction& function, Sharing sharing) {
  if (!function.evaluate) throw bad_input("a batch function is empty", "set its member evaluate");
  return [this, function, sharing](const Batch& points, std::span<double> values) {
    poll();
    if (function.calling_thread_only) return on_caller([&] { function.evaluate(points, values); });
    if (sharing == Sharing::by_engine) return function.evaluate(points, values);
    share_out(function.evaluate, points, values, engine);
  };
}

}  // namespace salvage
