#include "core/tiles/plane_frames.hpp"

#include <numeric>

#include "core/geometry/decompositions.hpp"

namespace salvage {
namespace {

// A limit within so many standard deviations of the mean cuts into the mass.
constexpr double near = 2;

// The first `kept` coordinates of this order keep their directions. The others are regressed on
// them.
PlaneFrame frame_for(const Ellipsoid& bulk, const Box& support, const std::vector<size_t>& order,
                     size_t kept) {
  const size_t dimension = order.size();
  Square ordered(dimension);
  for (size_t i = 0; i < dimension; ++i) {
    for (size_t j = 0; j < dimension; ++j) ordered(i, j) = bulk.axes(order[i], j);
  }
  const Square root = lower_root(ordered);
  Square undoing = lower_inverse(root);
  for (size_t i = 0; i < dimension; ++i) {
    for (size_t j = 0; j < dimension; ++j)
      undoing(i, j) = i < kept ? undoing(i, j) * bulk.reach(order[j]) : real(i == j);
  }
  const Square axes = root * undoing;
  PlaneFrame made{{bulk.centre, Square(dimension)}, 0, Box(dimension)};
  for (size_t i = 0; i < dimension; ++i) {
    const size_t own = order[i];
    for (size_t j = i < kept ? i : 0; j <= i; ++j) made.frame.axes(own, j) = axes(i, j);
    made.log_volume += std::log(axes(i, i));
    if (i >= kept) continue;
    made.limits[i] = {(support[own].lower - bulk.centre[own]) / axes(i, i),
                      (support[own].upper - bulk.centre[own]) / axes(i, i)};
  }
  return made;
}

}  // namespace

std::vector<PlaneFrame> plane_frames(const Ellipsoid& bulk, const Box& support) {
  const auto room = [&](size_t i) {
    return std::min(bulk.centre[i] - support[i].lower, support[i].upper - bulk.centre[i]) /
           bulk.reach(i);
  };
  std::vector<size_t> order(support.size());
  std::iota(order.begin(), order.end(), size_t{0});
  std::stable_sort(order.begin(), order.end(),
                   [&](size_t a, size_t b) { return room(a) < room(b); });
  const auto within_room = [&](double most) {
    return std::max<size_t>(
        1, static_cast<size_t>(std::count_if(order.begin(), order.end(),
                                             [&](size_t i) { return room(i) < most; })));
  };
  std::vector<size_t> counts;
  std::vector<PlaneFrame> frames;
  for (const size_t kept : {within_room(near), size_t{1}, within_room(infinity)}) {
    if (std::count(counts.begin(), counts.end(), kept) > 0) continue;
    counts.push_back(kept);
    frames.push_back(frame_for(bulk, support, order, kept));
  }
  return frames;
}

}  // namespace salvage
