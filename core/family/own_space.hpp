#pragma once

#include "core/family/arguments.hpp"

// The variables and the limits of a distribution of the user's own.

namespace salvage::family {

/// Those of variables=[...], or none.
std::vector<std::string> read_variables(const Arguments& args);

/// The highest k of a variable xk in the formula.
size_t highest_coordinate(const Syntax& formula);

/// From lower= and upper=, where one number serves every axis.
Box read_limits(Arguments& args, size_t least_dimension, bool integer);

/// Moves the limits of an integer axis to integers, and checks that something lies between them.
void close_limits(const Arguments& args, Box& box);

/// The box, narrowed by those of the conditions in `guard` that compare a variable with a number.
Box within_guard(Box box, const Expr& guard);

}  // namespace salvage::family
