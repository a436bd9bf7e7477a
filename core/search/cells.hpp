#pragma once

#include "core/formula/interval.hpp"

// How searches and integrals cut an axis, which may span 150 orders of magnitude.

namespace salvage {

/// Nothing is examined further out, or nearer to 0: within these, a fourth power is still a double.
inline constexpr double far_limit = 0x1p248;
inline constexpr double near_limit = 0x1p-248;
inline constexpr double integer_limit = 0x1p52;

/// Where to try a cell: the golden section meets no round number, at which a formula may be
/// special.
inline constexpr double off_centre = 0.382;

/// A uniform has 52 bits, so it could never pick a cell with e^-50 of the mass.
inline constexpr double log_never_picked = -50;

/// The axis with its infinite ends moved in to the limits.
inline Axis within_limits(Axis axis) {
  const double limit = axis.integer ? integer_limit : far_limit;
  axis.lower = std::max(axis.lower, std::min(-limit, axis.upper));
  axis.upper = std::min(axis.upper, std::max(limit, axis.lower));
  return axis;
}

inline Box within_limits(Box box) {
  for (Axis& axis : box) axis = within_limits(axis);
  return box;
}

/// Whether a cell is too narrow to be cut.
inline bool is_atom(const Axis& cell, double floor = near_limit) {
  if (cell.integer) return cell.lower == cell.upper;
  const double size = std::max(-cell.lower, cell.upper);
  return size <= floor || cell.upper - cell.lower <= size * 0x1p-51;
}

/// Cuts a cell at 0, else at its geometric middle if it spans scales, else in half.
inline std::array<Axis, 2> halves(const Axis& cell, double floor = near_limit) {
  const double side = cell.upper > 0 ? 1 : -1;
  const double near = std::min(std::abs(cell.lower), std::abs(cell.upper));
  const double far = std::max(std::abs(cell.lower), std::abs(cell.upper));
  double cut = cell.lower / 2 + cell.upper / 2;
  if (cell.lower < 0 && cell.upper > 0) {
    cut = 0;
  } else if (near == 0) {
    cut = side * (far > 2 ? 1 : std::min(far / 2, std::max(far * far, floor)));
  } else if (far > 4 * near) {
    // From the near end, by at most a squaring: most of what matters lies there.
    cut = side * std::min(std::sqrt(near) * std::sqrt(far), near >= 1 ? 4 * near * near : infinity);
  }
  if (!cell.integer) return {Axis{cell.lower, cut}, Axis{cut, cell.upper}};
  cut = std::min(std::floor(cut), cell.upper - 1);
  return {Axis{cell.lower, cut, true}, Axis{cut + 1, cell.upper, true}};
}

/// The point of an axis nearest to 0.
inline double anchor_of(const Axis& axis) { return std::clamp(0.0, axis.lower, axis.upper); }

/// How many boxes a search may examine for this much work, when a formula has `size` steps.
inline size_t box_budget(double work, size_t size) {
  return static_cast<size_t>(std::clamp(work / real(size), work / 2000, work / 20));
}

}  // namespace salvage
