#pragma once

#include "core/estimator/run.hpp"

// Exact Rao-Blackwell weights of one run of any length, in linear time. docs/estimators.md derives
// what is computed here.

namespace salvage {

/// Multiplies all odds by up / down, which leaves the weights as they are.
struct Tilt {
  double up = 1, down = 1;
};

/// How many powers of u = 2p - 1 the series keep: enough for rounding error from a variance of 64
/// on.
inline constexpr size_t series_terms = 22;

/// r = P(A = 1 | the flags before the last draw sum to k), by the trapezoid rule on the circle.
class ContourWeights {
 public:
  /// Reads a run in the `along` layout, usually once and for a small variance twice.
  void prepare(Run& run);

  /// The weights of one tile; 0 for the last draw.
  void weigh(const Tile& tile, double* out) const;

  /// One node a of the rule, with P the generating function there over the rule's total.
  struct Node {
    double cos_minus_1, sin, real_p, imaginary_p;
  };

 private:
  struct Sums;
  Sums find_tilt(Run& run, double k);
  void prepare_series(const Sums& sums, double circle);
  void prepare_nodes(Run& run, const Sums& sums, double circle);

  enum class Method { nothing_accepted, series, nodes } method_ = Method::nothing_accepted;
  Tilt tilt_;
  std::array<double, series_terms> series_{};
  std::vector<Node> nodes_;
};

// The SIMD loops. `size` is a multiple of the lane count, and p is w after the tilt.

/// sums[0]: how many p are above 1/2. sums[1]: the sum of p, less that. sums[2 + j]: of p(1-p) u^j.
void power_sums(const double* w, size_t size, Tilt tilt, Lanes* sums);
/// Adds -Re(P (-y)^j) to moments[j] for j >= 1, and Re P to moments[0], over the angles `step`,
/// 2 `step`, ... log P is i a `excess`, plus a series in tan(a/2) with these factors.
void series_moments(const std::array<double, series_terms>& factors, double excess, double step,
                    size_t nodes, Lanes* moments);

/// r = p + p(1-p) (series[0] + series[1] u + ...).
void series_weights(const double* w, size_t size, Tilt tilt,
                    const std::array<double, series_terms>& series, double* out);
/// products[2l] + i products[2l + 1]: the product of 1 - p + p e^(ia), each over e^(ia) if p > 1/2.
void node_products(const double* w, size_t size, Tilt tilt,
                   std::span<const ContourWeights::Node> nodes, Lanes* products);
void node_weights(const double* w, size_t size, Tilt tilt,
                  std::span<const ContourWeights::Node> nodes, double* out);

}  // namespace salvage
