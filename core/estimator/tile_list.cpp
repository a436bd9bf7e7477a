#include "core/estimator/tile_list.hpp"

#include "core/scheme/acceptance.hpp"

namespace salvage {

TileList::TileList(const std::vector<const double*>& columns, size_t length) : TileList() {
  for (; length_ < length; length_ += tile_size) {
    std::vector<const double*>& start = starts_.emplace_back();
    for (const double* column : columns) start.push_back(column + length_);
  }
  length_ = length;
  if (length % lane_count != 0) {  // the last tile needs padding, and so a copy
    const size_t rest = length % tile_size;
    const Columns& copy = owned_.emplace_back(columns.size(), rest);
    for (size_t k = 0; k < columns.size(); ++k) {
      std::copy_n(std::exchange(starts_.back()[k], copy[k]), rest, copy[k]);
    }
  }
  finish();
}

void TileList::push(std::span<const double> draw) {
  if (length_ % tile_size == 0) {
    const Columns& fresh = owned_.emplace_back(draw.size(), tile_size);
    starts_.emplace_back(fresh.data(), fresh.data() + draw.size());
  }
  for (size_t k = 0; k < draw.size(); ++k) owned_.back()[k][length_ % tile_size] = draw[k];
  ++length_;
}

void TileList::map_w(FunctionRef<double(double)> map) {
  for (size_t j = 0; j < length_; ++j) {
    double& w = owned_[j / tile_size][starts_[0].size() - 2][j % tile_size];
    w = map(w);
  }
}

void TileList::finish() {
  double accepted = 0;
  for (const std::vector<const double*>& start : starts_) {
    const size_t left = length_ - tiles_.size() * tile_size;
    Tile& tile =
        tiles_.emplace_back(Tile::along(std::min(left, tile_size), start.data(),
                                        start[start.size() - 2], start.back(), left <= tile_size));
    tile.number = tiles_.size() - 1;
    accepted += count_flags(tile.accepted, tile.rows);
  }
  const double last_flag = tiles_.empty() ? 0 : tiles_.back().accepted[tiles_.back().last[0]];
  counts = {all_lanes(real(length_)), all_lanes(accepted), all_lanes(last_flag)};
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
