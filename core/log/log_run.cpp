#include "core/log/log_run.hpp"

#include "core/estimator/tile_list.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

constexpr size_t tile_size = TileList::tile_size;

}  // namespace

LogRun::LogRun(const std::vector<std::optional<Numbers>>& lent) {
  complete[0] = true;
  for (const std::optional<Numbers>& column : lent) sources_.push_back({column});
}

void LogRun::push(std::span<const double> z, double w, bool accepted) {
  const size_t place = length_++ % tile_size;
  for (size_t k = 0; k < sources_.size(); ++k) {
    Source& source = sources_[k];
    if (source.lent) continue;
    if (place == 0) source.held.emplace_back(tile_size);
    source.held.back()[place] = k < z.size() ? z[k] : w;
  }
  if (const std::optional<Numbers>& lent = sources_.back().lent; lent && w == 1)
    has_w_above_one_ = has_w_above_one_ || (*lent)[length_ - 1] > 1;
  if (place == 0) flags_.emplace_back(tile_size);
  flags_.back()[place] = static_cast<std::uint8_t>(accepted);
  accepted_ += static_cast<size_t>(accepted);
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
