#pragma once

#include "core/geometry/square.hpp"
#include "runner/report/chart.hpp"

namespace salvage {

inline constexpr uint64_t draws_in_a_corner_plot = 20'000;

/// The histogram of each of the first twelve coordinates, and below those the points of each pair.
Chart corner_chart(const Points& points, const std::vector<std::string>& coordinates);

}  // namespace salvage
