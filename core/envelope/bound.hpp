#pragma once

#include "core/envelope/supremum.hpp"

namespace salvage {

/// The smallest M with f <= M g, or why there is none.
struct Bound {
  enum class Status { finite, unbounded, support_mismatch };
  Status status = Status::finite;
  std::string message{};
  Supremum supremum{};

  [[nodiscard]] double log_bound() const {
    return status == Status::finite ? supremum.upper : infinity;
  }
  [[nodiscard]] bool exists() const { return status == Status::finite; }
  /// Whether f/g has been seen above a bound, by more than rounding to ten digits explains.
  [[nodiscard]] bool refutes(double log_given) const { return log_given < supremum.seen - 5e-10; }
  void fields(Fields& field);
};

/// `effort` scales the budget of the search.
Bound find_bound(const Distribution& target, const Distribution& proposal, Planner& planner,
                 double effort = 1);

}  // namespace salvage
