#include "core/sampler/pilot.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {

void for_pilot_batches(const PointSampler& sampler,
                       const std::function<bool(double* const*)>& take) {
  const Scratch uniforms(2);
  const Scratch columns(sampler.reach.size());
  Positions at{.count = batch_size};
  do {
    fill_uniforms(at, 0, uniforms[0], uniforms[1]);
    sampler.draw(at, 1, uniforms[0], columns.data());
    at.proposal += batch_size;
  } while (take(columns.data()));
}

std::vector<std::vector<double>> pilot_points(const PointSampler& sampler, size_t count) {
  std::vector<std::vector<double>> points;
  for_pilot_batches(sampler, [&](double* const* columns) {
    for (size_t j = 0; j < batch_size && points.size() < count; ++j) {
      points.emplace_back();
      for (size_t i = 0; i < sampler.reach.size(); ++i) points.back().push_back(columns[i][j]);
    }
    return points.size() < count;
  });
  return points;
}

}  // namespace salvage
