#pragma once

#include "core/formula/interval.hpp"

namespace salvage {

/// The largest relative error with which an integral counts as known. A bias of this size in an
/// acceptance rate would take 1e14 draws to see.
inline constexpr double known_integral = 1e-7;

/// A sum of terms on very different scales. Its fields are in units of exp(log_scale).
struct Integral {
  double log_scale = -infinity;
  double value = 0;
  double size = 0;  ///< of the absolute value
  double error = 0;

  std::optional<double> diverges_at{};  ///< a pole, or an infinity for a tail
  std::vector<double> poles{};

  /// Of which nothing is known, not even whether it is finite.
  static Integral undecided() { return {.log_scale = 0, .value = unknown, .error = unknown}; }

  void add(const Integral& part, double factor = 1);
  void add_error(double log_error) { add({.log_scale = log_error, .error = 1}); }
  [[nodiscard]] double log_size() const { return log_scale + std::log(size); }
  [[nodiscard]] bool is_undecided() const { return !diverges_at && std::isnan(error); }
  [[nodiscard]] bool is_accurate(double tolerance = known_integral) const {
    return !diverges_at && error <= tolerance * size;
  }
};

using Term = std::function<Integral(double)>;

/// The Gauss-Kronrod rule on one cell. `term(x)` is the integrand, held as an Integral.
Integral kronrod(const Term& term, const Axis& cell);

/// The same for an integrand that is not known to be smooth. A kink or a jump beyond the outermost
/// node shows as a value at the cell's end that the nodes do not predict, and counts as error.
Integral kronrod_with_ends(const Term& term, const Axis& cell);

}  // namespace salvage
