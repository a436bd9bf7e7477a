#include "core/planning/planner.hpp"

namespace salvage {
namespace {

// A few milliseconds of interval arithmetic.
constexpr uint64_t operations_between_checks = 50'000;

}  // namespace

Planner::Step::Step(Planner& planner, const char* what)
    : planner_(planner), poll_(planner.polling()) {
  planner.check_stop();
  if (planner.depth_++ == 0 && planner.observer_) planner.observer_->planning(what);
}

void Planner::check_stop() {
  next_check_ = spent_ + operations_between_checks;
  if (observer_) observer_->check_stop();
}

}  // namespace salvage
