#pragma once

#include "core/estimator/run.hpp"

// How far to trust weights that have no bound.

namespace salvage {

/// The Pareto index of the largest of the w above 0; NaN if there are too few, or if they are
/// equal.
double pareto_index_of_weights(Run& run);

std::optional<std::string> unevenness_warning(double pareto_index, double effective_draws,
                                              double rows);

}  // namespace salvage
