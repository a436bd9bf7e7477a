#pragma once

#include "core/estimator/run.hpp"

namespace salvage {

/// A run whose draws are in memory already, as in a user's log.
class TileList final : public Run {
 public:
  static constexpr size_t tile_size = 4096;

  TileList() { complete[0] = true; }

  /// Tiles over columns that must outlive them: some of z, then w, then the flags.
  TileList(const std::vector<const double*>& columns, size_t length);

  /// Appends one draw: its z, then w, then its flag. finish() must follow the last.
  void push(std::span<const double> draw);
  void finish();

  /// Replaces the w of each draw that has been pushed.
  void map_w(FunctionRef<double(double)> map);

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override;

  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }

 private:
  std::vector<Columns> owned_;
  std::vector<std::vector<const double*>> starts_;  // per tile
  size_t length_ = 0;
  std::vector<Tile> tiles_;
};

}  // namespace salvage
