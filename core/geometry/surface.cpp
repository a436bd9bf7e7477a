#include "core/geometry/surface.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

Points mapped(const Program& program, size_t outputs, const Points& points, size_t dimension,
              Planner* planner) {
  const size_t count = points.size() / dimension;
  Points results(count * outputs);
  const Scratch in(dimension);
  const Scratch out(outputs);
  for (size_t start = 0; start < count; start += batch_size) {
    const size_t length = std::min(batch_size, count - start);
    for (size_t j = 0; j < rows_for(length) * lane_count; ++j) {
      for (size_t i = 0; i < dimension; ++i)
        in[i][j] = points[(start + std::min(j, length - 1)) * dimension + i];
    }
    program.run(in.data(), out.data(), length);
    for (size_t j = 0; j < length; ++j) {
      for (size_t k = 0; k < outputs; ++k) results[(start + j) * outputs + k] = out[k][j];
    }
    if (planner != nullptr)
      planner->spend(length * static_cast<size_t>(1 + program.work_each() / 10));
  }
  return results;
}

}  // namespace

Surface Surface::in(const Ellipsoid& frame) const {
  return {dimension, work_each,
          [frame, values = at](const Points& us) { return values(frame.at_each(us)); }};
}

Surface surface_of(const Expr& formula, size_t dimension, Planner& planner) {
  const auto program = std::make_shared<const Program>(std::vector{formula});
  return {dimension, program->work_each(), [program, dimension, &planner](const Points& points) {
            return mapped(*program, 1, points, dimension, &planner);
          }};
}

Points mapped(const Program& program, size_t outputs, const Points& points, size_t dimension) {
  return mapped(program, outputs, points, dimension, nullptr);
}

}  // namespace salvage
