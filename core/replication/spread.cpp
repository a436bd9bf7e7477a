#include "core/replication/spread.hpp"

#include <atomic>

#include "core/replication/spread_kernel.hpp"
#include "core/simd/scratch.hpp"
#include "core/stats/largest.hpp"
#include "core/stats/pareto_tail.hpp"

namespace salvage {
namespace {

// A tile hands on no more of its largest deviations than this, which is more than its share.
constexpr size_t tile_top = 256, rows_of_a_top = tile_top / lane_count;
constexpr size_t max_tail = 4096;

// Writes the largest of a tile's values to a part, and returns how many they are.
double hand_on(double* values, size_t count, Lanes* part) {
  largest_first({values, count}, tile_top);
  count = std::min(count, tile_top);
  for (size_t k = 0; k < count; ++k) part[k / lane_count][k % lane_count] = values[k];
  return real(count);
}

}  // namespace

Spread spread_of(Run& run, const Program& deviation, TileWeights weights, Run::Extent extent,
                 Tails* tails) {
  Spread spread;
  // What a value must exceed to be in a tail. Tiles read them while earlier ones raise them.
  std::array<std::atomic<double>, 2> floors{-infinity, -infinity};
  const auto visit = [&](const Tile& tile, Lanes* part) {
    const Scratch columns(4, tile.size());
    deviation.run(tile.z, columns.data(), tile.size());
    const double* const v = weights(tile, columns[1]);
    Picked picked{{floors[0], floors[1]}, {columns[2], columns[3]}};
    const Spread own = sums_of_spread(v, columns[0], tile.size(), picked);
    part[0] = {own.weight, own.weight_squares, own.squares, own.fourths, own.count};
    for (size_t side = 0; tails != nullptr && side < 2; ++side)
      part[0][5 + side] =
          hand_on(picked.values[side], picked.counts[side], part + 1 + side * rows_of_a_top);
  };
  const auto merge = [&](const Lanes* part) {
    spread.weight += part[0][0];
    spread.weight_squares += part[0][1];
    spread.squares += part[0][2];
    spread.fourths += part[0][3];
    spread.count += part[0][4];
    for (size_t side = 0; tails != nullptr && side < 2; ++side) {
      std::vector<double>& tail = (*tails)[side];
      for (size_t k = 0; real(k) < part[0][5 + side]; ++k)
        tail.push_back(part[1 + side * rows_of_a_top + k / lane_count][k % lane_count]);
      if (tail.size() > 2 * max_tail) floors[side] = keep_largest(tail, max_tail);
    }
  };
  if (tails != nullptr) *tails = {};
  run.fold(tails != nullptr ? 1 + 2 * rows_of_a_top : 1, visit, merge, extent);
  for (size_t side = 0; tails != nullptr && side < 2; ++side)
    keep_largest((*tails)[side], std::min(ParetoTail::values_for(spread.count), max_tail));
  return spread;
}

}  // namespace salvage
