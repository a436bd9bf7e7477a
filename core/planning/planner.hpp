#pragma once

#include <any>

#include "core/base/stop_poll.hpp"
#include "core/planning/findings.hpp"

namespace salvage {

/// Thrown through work that was asked to stop. It is no Error, so nothing takes it for a verdict.
struct Stopped : std::exception {};

/// Whoever asked for a plan. Any thread may call it.
class PlanningObserver {
 public:
  virtual ~PlanningObserver() = default;
  /// `what` is a noun, such as "the bound", that lives for ever.
  virtual void planning(const char* what) = 0;
  /// Throws Stopped if the work is to stop.
  virtual void check_stop() const = 0;
};

/// What every search goes through. It counts operations, lets the search be stopped, and takes the
/// result from a stored plan where there is one. Each thread has its own.
class Planner {
 public:
  /// Without findings, nothing is recalled or kept.
  explicit Planner(std::shared_ptr<PlanningObserver> observer = {},
                   std::shared_ptr<Findings> findings = {})
      : observer_(std::move(observer)), findings_(std::move(findings)) {}

  /// An operation is one step of a formula, at a point or over a box.
  void spend(size_t operations) {
    if ((spent_ += operations) >= next_check_) check_stop();
  }
  [[nodiscard]] uint64_t spent() const { return spent_; }

  /// Lets work on formulas be stopped too, for as long as the result lives.
  [[nodiscard]] StopPoll polling() {
    return StopPoll([this] { check_stop(); });
  }

  /// A step of planning, for as long as it lives. Steps inside it are its own affair.
  class Step {
   public:
    Step(Planner& planner, const char* what);
    ~Step() { --planner_.depth_; }
    Step(const Step&) = delete;
    Step& operator=(const Step&) = delete;

   private:
    Planner& planner_;
    StopPoll poll_;
  };

  struct Search {
    const char* name;  ///< in stored plans, so it never changes
    const char* what;  ///< for the observer
  };

  /// The stored result of this search for this problem, or else that of `run`, which is then
  /// stored. The result lists its members in fields(Fields&).
  template <class Run>
  auto find(const Search& search, const Digest& problem, const Run& run) {
    const bool is_kept = findings_ && depth_ == 0;
    const Step step(*this, search.what);
    const Findings::Key key{search.name, problem};
    const Finding* const stored = is_kept ? findings_->get(key) : nullptr;
    auto result = stored != nullptr ? decltype(run()){} : run();
    if (!is_kept) return result;
    Finding fresh;
    Fields fields = stored != nullptr ? Fields::reading(*stored) : Fields::writing(fresh);
    result.fields(fields);
    if (stored == nullptr) findings_->add(key, std::move(fresh));
    return result;
  }

  /// The result of `run`, or that of an earlier call with this key. It only saves time: nothing is
  /// stored, and old results are forgotten.
  template <class Run>
  auto remembered(const Digest& key, const Run& run) {
    using Result = decltype(run());
    if (const auto known = memory_.find(key); known != memory_.end())
      return std::any_cast<Result>(known->second);
    Result result = run();
    if (memory_.size() == most_remembered) memory_.clear();
    memory_.emplace(key, result);
    return result;
  }

 private:
  static constexpr size_t most_remembered = 50'000;

  void check_stop();

  std::map<Digest, std::any> memory_;
  std::shared_ptr<PlanningObserver> observer_;
  std::shared_ptr<Findings> findings_;
  uint64_t spent_ = 0, next_check_ = 0;
  size_t depth_ = 0;
};

}  // namespace salvage
