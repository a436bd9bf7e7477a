#pragma once

#include <cstdint>
#include <functional>
#include <span>

namespace salvage {

/// Some points, one after the other.
struct Batch {
  std::size_t dimension;
  std::span<const double> coordinates;  ///< of point j from j * dimension on
  std::span<const std::uint64_t>
      replications;  ///< the one that each point belongs to, from 1; 0 in planning

  [[nodiscard]] std::size_t size() const { return replications.size(); }
  [[nodiscard]] std::span<const double> operator[](std::size_t j) const {
    return coordinates.subspan(j * dimension, dimension);
  }
};

/// A function that takes many points at once. Planning apart, it sees each point that a run uses
/// once, and no other. What it throws reaches the caller unchanged.
struct BatchFunction {
  /// Writes one value for each point.
  using Evaluate = std::function<void(const Batch& points, std::span<double> values)>;

  Evaluate evaluate;
  /// Otherwise it is called on several threads at once.
  bool calling_thread_only = false;
};

}  // namespace salvage
