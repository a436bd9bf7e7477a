#pragma once

#include "core/integral/quadrature.hpp"

namespace salvage {

/// The operations that an integral over a plane may take: two seconds or so where its value is
/// wanted, and a tenth of that where it would only be of help.
inline constexpr uint64_t plane_budget = 100'000'000, plane_glance = plane_budget / 10;

/// The integral of density x h over a box of one or two dimensions. In more, or beyond the budget,
/// it is undecided.
Integral integrate(const LogForm& density, const Expr& h, const Box& support, Planner& planner,
                   uint64_t budget = plane_budget);

}  // namespace salvage
