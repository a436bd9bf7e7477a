#pragma once

#include "core/fit/t_kernel.hpp"
#include "core/geometry/surface.hpp"
#include "core/sampler/sampler.hpp"

namespace salvage {

/// A mixture of multivariate t distributions. The first part is a guard: it is wide, has heavy
/// tails, and follows the others.
struct TMixture {
  struct Part {
    double weight;
    Ellipsoid shape;  ///< with triangular axes
  };

  /// Draws, with the target's log density and that of the law that they came from.
  struct Pool {
    Points points;
    std::vector<double> log_target, log_source;
  };

  std::vector<Part> parts;

  TMixture() = default;
  /// Of these parts and a guard. The weights need not sum to 1.
  explicit TMixture(const std::vector<Part>& others);

  [[nodiscard]] size_t dimension() const { return parts[0].shape.dimension(); }
  [[nodiscard]] std::vector<double> log_densities(const Points& points) const {
    return kernel().log_densities(points);
  }
  [[nodiscard]] TKernel kernel() const;
  [[nodiscard]] Expr log_density(const std::vector<Expr>& point) const;
  [[nodiscard]] SamplerPtr sampler() const;

  /// The law of the points of a triangular frame whose coordinates have this one.
  [[nodiscard]] TMixture placed_by(const Ellipsoid& frame) const;

  /// The part that is highest there.
  [[nodiscard]] const Part& nearest(std::span<const double> point) const;

  /// With more from the light parts than their weights would give.
  [[nodiscard]] Pool pool(const Surface& log_target, size_t count, Stream& stream) const;

  /// One damped step of EM towards the least mean of (f/g)^power under g. A power of 1 gives the
  /// usual fit, and a high one lowers the largest f/g.
  void adapt(const Pool& pool, double power);

  /// A part with this weight, at the expense of the others.
  void add(const Part& part);

  void fields(Fields& field);

 private:
  void settle();
};

}  // namespace salvage
