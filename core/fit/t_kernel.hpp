#pragma once

#include "core/geometry/square.hpp"

namespace salvage {

/// The density of a mixture of t distributions, laid out for SIMD. The first part is the guard.
struct TKernel {
  /// Even degrees of freedom keep a density free of logs.
  static constexpr size_t guard_df = 2, part_df = 6;

  struct Part {
    double peak;  ///< its density at its centre, over that of the first
    Location centre;
    Square inverse;  ///< of its axes, which are lower triangular
  };

  /// Of a batch at most, in columns of whole rows.
  void log_densities(const double* const* columns, size_t count, double* out) const;
  [[nodiscard]] std::vector<double> log_densities(const Points& points) const;

  /// Sums over weighted points for one part, in its own coordinates u. A point's weight is shared
  /// among the parts as its density is, and its pull is that share times df / (df + |u|^2).
  struct Sums {
    double weight, weight_squares, pull;
    Location first;  ///< of pull times u
    Square second;   ///< of pull times u u', below the diagonal
  };
  [[nodiscard]] std::vector<Sums> sums(const Points& points, std::span<const double> weights) const;

  [[nodiscard]] size_t dimension() const { return parts[0].centre.size(); }

  std::vector<Part> parts;
  double log_unit;  ///< of the first part's density at its centre
};

/// Turns logs into weights that sum to 1. Those above `cap` count as it, and a NaN has no weight.
void normalise_capped(std::vector<double>& logs, double cap);

}  // namespace salvage
