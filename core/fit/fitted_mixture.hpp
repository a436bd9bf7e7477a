#pragma once

#include "core/density/distribution.hpp"
#include "core/fit/t_mixture.hpp"
#include "core/fit/warp.hpp"

namespace salvage {

using ColumnFunction = std::function<void(const double* const* columns, size_t count, double* out)>;

inline constexpr const char* searched_bound_warning =
    "the bound was searched for, not proved: every draw is checked against it, but a far or "
    "narrow mode may have been missed";

/// A proposal that was fitted to a target, with a bound that was searched for.
struct FittedMixture {
  /// The log of the factor by which the bound exceeds the highest f/g that was found.
  static constexpr double margin = 0.03;

  Warp warp{};
  Ellipsoid frame{};  ///< of the mixture, in the warped coordinates
  TMixture mixture{};
  double log_bound = infinity;
  double log_integral = -infinity;  ///< of the target, roughly
  Location peak{};                  ///< where f/g was highest
  Box kept{};                       ///< of the support. Beyond it the target counts as 0
  /// Beyond it the target is negligible, and where it overflows to NaN it counts as 0.
  Box bulk{};

  [[nodiscard]] double acceptance() const { return std::exp(log_integral - log_bound); }
  [[nodiscard]] Distribution distribution() const;
  /// That of distribution(), for a batch at most. It is quicker than the formula.
  [[nodiscard]] ColumnFunction log_density() const;
  /// What the user should hear of it.
  [[nodiscard]] std::vector<std::string> warnings(const Box& support) const;

  void fields(Fields& field);
};

}  // namespace salvage
