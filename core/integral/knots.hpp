#pragma once

#include "core/formula/log_form.hpp"
#include "core/integral/integral.hpp"

// Integrals over the tables in a formula of one variable, which are smooth between their knots.

namespace salvage {

/// The values of the variable at which a table meets a knot, in order. It is empty if there are no
/// tables, or if the argument of one cannot be solved for the variable.
std::vector<double> knots_of(const Expr& formula);

/// Takes the tables that are factors out of a form, as their zeros are smooth and their logarithms'
/// are not. Returns their product.
Expr take_tables(LogForm& form);

double widest_stretch(const Axis& cell, std::span<const double> knots);
Integral between_knots(const Term& term, const Axis& cell, std::span<const double> knots);

}  // namespace salvage
