#pragma once

#include "core/estimator/run.hpp"

namespace salvage {

/// A run whose draws are in memory already.
class TileList final : public SerialRun {
 public:
  static constexpr size_t tile_size = 4096;

  /// Tiles over columns that must outlive them: some of z, then w, then the flags.
  TileList(const std::vector<const double*>& columns, size_t length);

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override;

  [[nodiscard]] const std::vector<Tile>& tiles() const { return tiles_; }

 private:
  Columns last_;  // a copy of the last tile, if that needs padding
  std::vector<std::vector<const double*>> starts_;  // per tile
  std::vector<Tile> tiles_;
};

}  // namespace salvage
