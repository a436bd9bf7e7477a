#include "core/scheme/gathered_points.hpp"

namespace salvage {

std::vector<double> values_within(const Box& limits, std::span<const double> points,
                                  const BatchFunction::Evaluate& log_density) {
  const size_t dimension = limits.size();
  std::vector<double> values(points.size() / dimension, -infinity);
  GatheredPoints gathered(dimension);
  for (size_t j = 0; j < values.size(); ++j) {
    const std::span<const double> point = points.subspan(j * dimension, dimension);
    if (holds(limits, point)) gathered.add(point, j);
    if (gathered.entries().size() < largest_code_batch && j + 1 < values.size()) continue;
    gathered.evaluate(log_density, values.data());
    gathered.clear();
  }
  return values;
}

}  // namespace salvage
