#include "core/geometry/surface.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

Points mapped(const Program& program, size_t outputs, const Points& points, size_t dimension,
              Planner* planner) {
  Points results(points.size() / dimension * outputs);
  const Scratch out(outputs);
  in_batches(points, dimension, [&](const double* const* columns, size_t first, size_t count) {
    program.run(columns, out.data(), count);
    for (size_t j = 0; j < count; ++j) {
      for (size_t k = 0; k < outputs; ++k) results[(first + j) * outputs + k] = out[k][j];
    }
    if (planner != nullptr)
      planner->spend(count * static_cast<size_t>(1 + program.work_each() / 10));
  });
  return results;
}

}  // namespace

void in_batches(const Points& points, size_t dimension,
                FunctionRef<void(const double* const*, size_t, size_t)> take) {
  const Scratch columns(dimension);
  const size_t size = points.size() / dimension;
  for (size_t first = 0; first < size; first += batch_size) {
    const size_t count = std::min(batch_size, size - first);
    for (size_t i = 0; i < dimension; ++i) {
      for (size_t j = 0; j < rows_for(count) * lane_count; ++j)
        columns[i][j] = points[(first + std::min(j, count - 1)) * dimension + i];
    }
    take(columns.data(), first, count);
  }
}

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
