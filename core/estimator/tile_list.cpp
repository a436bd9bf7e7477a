#include "core/estimator/tile_list.hpp"

#include "core/scheme/flag_columns.hpp"

namespace salvage {

TileList::TileList(const std::vector<const double*>& columns, size_t length) {
  complete[0] = true;
  for (size_t first = 0; first < length; first += tile_size) {
    std::vector<const double*>& start = starts_.emplace_back();
    for (const double* column : columns) start.push_back(column + first);
  }
  if (length % lane_count != 0) {
    const size_t rest = length % tile_size;
    last_.reserve(columns.size(), rest);
    for (size_t k = 0; k < columns.size(); ++k) {
      std::copy_n(std::exchange(starts_.back()[k], last_[k]), rest, last_[k]);
    }
  }
  double accepted = 0;
  for (const std::vector<const double*>& start : starts_) {
    const size_t left = length - tiles_.size() * tile_size;
    Tile& tile =
        tiles_.emplace_back(Tile::along(std::min(left, tile_size), start.data(),
                                        start[start.size() - 2], start.back(), left <= tile_size));
    tile.number = tiles_.size() - 1;
    accepted += count_flags(tile.accepted, tile.rows);
  }
  const double last_flag = tiles_.empty() ? 0 : tiles_.back().accepted[tiles_.back().last[0]];
  counts = {all_lanes(real(length)), all_lanes(accepted), all_lanes(last_flag)};
}

void TileList::fold(size_t width, Visit visit, Merge merge, Extent /*extent*/) {
  std::vector<Lanes> part;
  for (const Tile& tile : tiles_) {
    part.assign(width, Lanes{});
    visit(tile, part.data());
    merge(part.data());
  }
}

}  // namespace salvage
