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
};

/// `effort` scales the budget of the search.
Bound find_bound(const Distribution& target, const Distribution& proposal, double effort = 1);

/// Hands on batches of draws that are the same in every run, for searches and rough estimates, for
/// as long as `take` returns true.
void for_pilot_batches(const PointSampler& sampler,
                       const std::function<bool(double* const* columns)>& take);
std::vector<std::vector<double>> pilot_points(const PointSampler& sampler, size_t count);

}  // namespace salvage
