#include "core/scheme/gathered_points.hpp"

namespace salvage {

std::vector<double> values_within(const Box& limits, std::span<const double> points,
                                  const BatchFunction::Evaluate& log_density) {
  const size_t dimension = limits.size();
  std::vector<double> values(points.size() / dimension, -infinity);
  const auto point = [&](size_t j) { return points.subspan(j * dimension, dimension); };
  for (size_t first = 0; first < values.size(); first += largest_code_batch) {
    const size_t count = std::min(largest_code_batch, values.size() - first);
    size_t inside = 0;
    while (inside < count && holds(limits, point(first + inside))) ++inside;
    if (inside == count) {
      const std::span own = std::span(values).subspan(first, count);
      std::fill(own.begin(), own.end(), unknown);
      log_density({dimension, points.subspan(first * dimension, count * dimension),
                   std::vector<uint64_t>(count)},
                  own);
      continue;
    }
    GatheredPoints gathered(dimension);
    for (size_t j = first; j < first + count; ++j) {
      if (holds(limits, point(j))) gathered.add(point(j), j);
    }
    gathered.evaluate(log_density, values.data());
  }
  return values;
}

}  // namespace salvage
