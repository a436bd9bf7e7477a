#include "core/log/log_run.hpp"

#include <numeric>

#include "core/estimator/tile_list.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

constexpr size_t tile_size = TileList::tile_size;

// After the first `length` values of a column that is held by tile.
template <class Value>
void put(std::vector<std::vector<Value>>& tiles, size_t length, std::span<const Value> values) {
  while (!values.empty()) {
    const size_t place = length % tile_size;
    if (place == 0) tiles.emplace_back(tile_size);
    const size_t count = std::min(values.size(), tile_size - place);
    std::copy_n(values.data(), count, tiles.back().data() + place);
    values = values.subspan(count);
    length += count;
  }
}

}  // namespace

LogRun::LogRun(const std::vector<std::optional<Numbers>>& lent) {
  complete[0] = true;
  for (const std::optional<Numbers>& column : lent) sources_.push_back({column});
}

void LogRun::push(const double* const* z, std::span<const double> w, const std::uint8_t* accepted) {
  for (size_t k = 0; k < sources_.size(); ++k) {
    if (!sources_[k].lent)
      put(sources_[k].held, length_, k + 1 < sources_.size() ? std::span(z[k], w.size()) : w);
  }
  put(flags_, length_, std::span(accepted, w.size()));
  const std::optional<Numbers>& lent = sources_.back().lent;
  for (size_t j = 0; lent && !has_w_above_one_ && j < w.size(); ++j)
    has_w_above_one_ = w[j] == 1 && (*lent)[length_ + j] > 1;
  length_ += w.size();
  accepted_ = std::accumulate(accepted, accepted + w.size(), accepted_);
}

void LogRun::map_w(FunctionRef<double(double)> map) {
  for (size_t j = 0; j < length_; ++j) {
    double& w = sources_.back().held[j / tile_size][j % tile_size];
    w = map(w);
  }
}

void LogRun::finish() {
  const double last_flag = length_ == 0 ? 0 : flags_.back()[(length_ - 1) % tile_size];
  counts = {all_lanes(real(length_)), all_lanes(real(accepted_)), all_lanes(last_flag)};
}

void LogRun::fold(size_t width, Visit visit, Merge merge, Extent /*extent*/) {
  const Scratch scratch(sources_.size() + 1, tile_size);
  double* const accepted = scratch[sources_.size()];
  std::vector<const double*> columns(sources_.size());
  std::vector<Lanes> part;
  for (size_t number = 0; number < flags_.size(); ++number) {
    const size_t first = number * tile_size;
    const size_t length = std::min(length_ - first, tile_size);
    for (size_t k = 0; k < sources_.size(); ++k) {
      const Source& source = sources_[k];
      if (!source.lent) {
        columns[k] = source.held[number].data();
        continue;
      }
      // The last tile needs padding, and a w above 1 mending.
      const bool is_read_in_place =
          source.lent->as_array() != nullptr && length == tile_size && !has_w_above_one_;
      columns[k] = is_read_in_place ? source.lent->as_array() + first : scratch[k];
      if (is_read_in_place) continue;
      source.lent->copy(first, length, scratch[k]);
      std::fill(scratch[k] + length, scratch[k] + rows_for(length) * lane_count, 0.0);
    }
    if (has_w_above_one_) {
      double* const w = scratch[sources_.size() - 1];
      for (size_t j = 0; j < length; ++j) w[j] = std::min(w[j], 1.0);
    }
    widen(flags_[number].data(), tile_size, accepted);
    Tile tile =
        Tile::along(length, columns.data(), columns.back(), accepted, first + length == length_);
    tile.number = number;
    part.assign(width, Lanes{});
    visit(tile, part.data());
    merge(part.data());
  }
}

}  // namespace salvage
