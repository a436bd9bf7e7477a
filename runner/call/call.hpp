#pragma once

#include "core/base/spelling.hpp"
#include "runner/call/mailbox.hpp"
#include "runner/call/monitor.hpp"
#include "runner/engine/engine.hpp"
#include "salvage/batch.hpp"

namespace salvage {

/// One call of a verb: its threads, and its line to the caller.
class Call {
 public:
  /// The context must outlive it.
  explicit Call(const Context& context);

  /// Returns what the work does. If the caller's thread has to be free, for progress or because the
  /// work `needs_caller`, the work runs on another.
  template <class Work>
  auto result_of(const Work& work, bool needs_caller = false) {
    std::optional<decltype(work())> result;
    perform([&] { result.emplace(work()); }, needs_caller);
    return std::move(*result);
  }
  void perform(FunctionRef<void()> work, bool needs_caller = false);

  /// From inside the work.
  void on_caller(FunctionRef<void()> action);
  /// A part of the work that often calls adopted code or poll() can run there whole. That spares
  /// waking a thread for each call of the code, and keeps the caller's memory with its core.
  void on_caller_if(bool is_better_there, FunctionRef<void()> part) {
    is_better_there ? on_caller(part) : part();
  }
  /// Throws if the work is to stop. On the caller's thread it also reports any progress that is
  /// due.
  void poll();
  /// Counts proposals as progress, and stops the work if it is asked to.
  [[nodiscard]] std::function<void(uint64_t)> watcher(double work_each = 1);
  void note(const std::string& text) { tell({Note::Level::information, text}); }
  /// Once for each text.
  void warn(const std::string& text) {
    if (std::count(warnings.begin(), warnings.end(), text) == 0)
      tell({Note::Level::warning, warnings.emplace_back(text)});
  }

  /// The seed given, or else a new one, which the user is told.
  uint64_t seed_or_new(std::optional<uint64_t> seed);

  [[nodiscard]] Planner planner(std::shared_ptr<Findings> findings = {}) const {
    return Planner(monitor, std::move(findings));
  }

  /// Who shares out the points of a batch function among the threads.
  enum class Sharing { by_engine, by_function };
  /// A way to call the function from inside the work, on a thread that it allows.
  BatchFunction::Evaluate adopt(const BatchFunction& function, Sharing sharing);

  const Spelling spell;
  const std::shared_ptr<Monitor> monitor;
  Engine engine;
  std::vector<std::string> warnings;

 private:
  void tell(const Note& note);
  void call_back(FunctionRef<void()> callback);

  const Context& context_;
  std::optional<Mailbox> mailbox_;
  std::exception_ptr callback_failure_;
};

}  // namespace salvage
