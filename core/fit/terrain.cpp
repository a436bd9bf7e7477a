#include "core/fit/terrain.hpp"

#include "core/search/cells.hpp"

namespace salvage {
namespace {

// No target has mass beyond the first, nor within the others of a limit at 0 or elsewhere.
constexpr double remote_size = 1e60, beside_zero = 1e-250, beside_a_limit = 1e-14;

// About what a warp and the bookkeeping take for each coordinate of a point.
constexpr double work_of_a_coordinate = 15;

// As a sampler keeps its draws off the limits.
double strictly_within(double x, const Axis& limits) {
  return x <= limits.lower   ? just_inside(limits.lower, limits.upper)
         : x >= limits.upper ? just_inside(limits.upper, limits.lower)
                             : x;
}

Box inland_of(Box limits) {
  const auto margin = [](double edge) {
    return std::isinf(edge) ? 0 : std::max(beside_zero, beside_a_limit * std::abs(edge));
  };
  for (Axis& axis : limits) {
    axis = {std::max(axis.lower + margin(axis.lower), -remote_size),
            std::min(axis.upper - margin(axis.upper), remote_size)};
  }
  return limits;
}

}  // namespace

Terrain::Terrain(const Quarry& its_quarry, Warp its_warp, Box of_interest)
    : quarry(its_quarry),
      warp(std::move(its_warp)),
      kept(within_limits(std::move(of_interest))),
      inland_(inland_of(warp.limits)),
      to_x_(warp.to_x(first_variables(dimension()))),
      to_y_(warp.to_y(first_variables(dimension()))),
      surface_{dimension(), quarry.log_density.work_each + work_of_a_coordinate * real(dimension()),
               [this](const Points& ys) {
                 std::vector<double> values = raw_values(ys);
                 for (double& value : values) value = value < infinity ? value : -infinity;
                 return values;
               }} {}

std::optional<size_t> Terrain::remote_axis(std::span<const double> x) const {
  for (size_t i = 0; i < x.size(); ++i) {
    if (!inland_[i].range().holds(x[i])) return i;
  }
  return std::nullopt;
}

std::vector<double> Terrain::raw_values(const Points& ys) {
  const size_t size = dimension();
  const Points images = mapped(to_x_, size + 1, ys, size);
  std::vector<double> values(ys.size() / size, -infinity);
  std::vector<size_t> places;
  places.reserve(values.size());
  Points xs(ys.size());
  for (size_t j = 0; j < values.size(); ++j) {
    double* const x = &xs[places.size() * size];
    bool is_kept = true;
    for (size_t i = 0; i < size; ++i) {
      x[i] = strictly_within(images[j * (size + 1) + i], warp.limits[i]);
      is_kept = is_kept && kept[i].range().holds(x[i]);
    }
    if (is_kept) places.push_back(j);
  }
  xs.resize(places.size() * size);
  evaluations += real(values.size());
  const std::vector<double> found = xs.empty() ? xs : quarry.log_density.at(xs);
  for (size_t k = 0; k < places.size(); ++k) {
    const size_t j = places[k];
    values[j] = found[k] + images[j * (size + 1) + size];
    if (!(values[j] > remote.value && values[j] < infinity)) continue;
    if (const std::optional<size_t> axis = remote_axis(point_of(xs, k, size)))
      remote = {values[j], {&ys[j * size], &ys[j * size] + size}, *axis};
  }
  return values;
}

Points Terrain::to_x(const Points& ys) const {
  const Points images = mapped(to_x_, dimension() + 1, ys, dimension());
  Points xs;
  for (size_t j = 0; j < ys.size() / dimension(); ++j)
    append(xs, point_of(images, j, dimension() + 1).first(dimension()));
  return xs;
}

Location Terrain::to_y(Location x) const {
  constexpr double inset = 1e-9;
  for (size_t i = 0; i < x.size(); ++i) {
    const Axis& axis = kept[i];
    const auto gap = [&](double edge) {
      return inset * std::min(axis.upper - axis.lower, std::max(std::abs(edge), 1.0));
    };
    x[i] = x[i] <= axis.lower   ? axis.lower + gap(axis.lower)
           : x[i] >= axis.upper ? axis.upper - gap(axis.upper)
                                : x[i];
  }
  Location y = mapped(to_y_, dimension() + 1, x, dimension());
  y.pop_back();
  return y;
}

}  // namespace salvage
