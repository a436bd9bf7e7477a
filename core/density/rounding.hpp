#pragma once

#include "core/formula/linear.hpp"
#include "core/formula/tape.hpp"

// The rounding of log f in the kernel that draws, which a bound must leave room for.

namespace salvage {

/// How far rounding may take w above 1.
inline constexpr double w_slack = 1e-9;

/// The width of a value's interval up to which it is taken for rounding, and added to a height.
inline constexpr double plain_rounding = 1e-6;

/// A bound on the kernel's error in a log density or a log ratio at one point.
double kernel_rounding(Tape& log_size, std::span<const double> point);

/// The same anywhere in a box. It is infinite if it cannot be bounded.
double kernel_rounding(Tape& log_size, const Box& box);

/// The same over a cell, or 0 if it is negligible. At a zero of the density, or across orders of
/// magnitude of a tail, a bound for the whole cell says nothing of the points where w is near 1,
/// and its top stands for it.
double kernel_rounding(Tape& log_size, const Axis& cell, const Tape::Survey& survey);

/// What must be added to a bound for that error: nothing while the slack of w and the `margin` that
/// the bound has already cover it.
double rounding_allowance(double error, double margin = 0);

/// The part of that error that comes from the order in which the terms of a sum are added, as a
/// formula.
Expr summing_error(const Linear& sum);

/// What to tell the user of such an error in log f; empty if it can bias no draw that matters.
std::string rounding_warning(double error, std::span<const double> point,
                             const std::vector<std::string>& names);

}  // namespace salvage
