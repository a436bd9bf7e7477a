#pragma once

#include "core/envelope/envelope.hpp"

// Where doubles fall short of the mathematics, judged on pilot draws.

namespace salvage {

/// About rounding in log f and in x, which touches every use of the draws.
std::vector<std::string> precision_warnings(const Envelope& envelope, Planner& planner);

/// About mass that doubles cannot place: if the mean of h depends on it, or without an h, if a
/// sample would show it. Otherwise empty.
std::string blur_warning(const Envelope& envelope, const std::optional<Expr>& h, Planner& planner);

/// About rounding at the mode of a target that has no envelope; or empty.
std::string rounding_at_mode(const Distribution& target, Planner& planner);

}  // namespace salvage
