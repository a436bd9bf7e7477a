#pragma once

#include "core/formula/expr.hpp"
#include "core/geometry/square.hpp"
#include "core/planning/findings.hpp"

namespace salvage {

/// A place, a size and a shape: the points centre + axes u, for u of length 1. It serves as a frame
/// of coordinates u.
struct Ellipsoid {
  Location centre;
  Square axes;

  [[nodiscard]] size_t dimension() const { return centre.size(); }
  [[nodiscard]] Location at(std::span<const double> u) const { return shifted(centre, axes * u); }
  [[nodiscard]] Points at_each(const Points& us) const;
  [[nodiscard]] std::vector<Expr> at(const std::vector<Expr>& u) const;

  /// How far it reaches from its centre in one coordinate.
  [[nodiscard]] double reach(size_t coordinate) const { return length_of(axes.row(coordinate)); }

  /// The same ellipsoid, with a lower triangle for its axes. Those below need that.
  [[nodiscard]] Ellipsoid triangular() const;
  [[nodiscard]] double log_volume() const;
  [[nodiscard]] Location coordinates_of(std::span<const double> point) const;
  [[nodiscard]] std::vector<Expr> coordinates_of(const std::vector<Expr>& point) const;
  [[nodiscard]] double distance(std::span<const double> point) const;

  void fields(Fields& field, const std::string& name);
};

/// The formulas that are the variables from 0 on.
std::vector<Expr> first_variables(size_t count);

}  // namespace salvage
