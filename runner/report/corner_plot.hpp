#pragma once

#include "core/geometry/square.hpp"
#include "core/scheme/scheme.hpp"
#include "runner/report/chart.hpp"

namespace salvage {

inline constexpr uint64_t draws_in_a_corner_plot = 20'000;

/// The histogram of each of the first twelve coordinates, and below those the points of each pair.
Chart corner_chart(const Points& points, const std::vector<std::string>& coordinates);

/// The first accepted points of the run with this key, drawn again; fewer if they would take long.
Points first_accepted(const Scheme& scheme, uint64_t key, uint64_t count, Planner& planner);

}  // namespace salvage
