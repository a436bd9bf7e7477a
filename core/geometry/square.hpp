#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// One point, or a direction.
using Location = std::vector<double>;

/// Any number of points, one after the other.
using Points = std::vector<double>;

/// a + factor b.
Location shifted(Location a, std::span<const double> b, double factor = 1);
double length_of(std::span<const double> direction);

/// A small square matrix.
struct Square {
  Square() = default;
  /// With this on its diagonal.
  explicit Square(size_t its_size, double diagonal = 0);

  double& operator()(size_t row, size_t column) { return entries[row * size + column]; }
  double operator()(size_t row, size_t column) const { return entries[row * size + column]; }

  [[nodiscard]] std::span<const double> row(size_t i) const {
    return std::span(entries).subspan(i * size, size);
  }
  [[nodiscard]] Location column(size_t j) const;
  void scale_column(size_t j, double factor);

  [[nodiscard]] Square operator*(const Square& other) const;
  [[nodiscard]] Location operator*(std::span<const double> direction) const;

  size_t size = 0;
  std::vector<double> entries;  ///< row after row
};

}  // namespace salvage
