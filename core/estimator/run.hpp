#pragma once

#include "core/base/function_ref.hpp"
#include "core/scheme/draws.hpp"

namespace salvage {

/// Some rows of a run. An entry that is not a draw has w = 0 and no flag.
struct Tile {
  static constexpr size_t absent = ~size_t{0};

  size_t number = 0;  ///< in its run, from 0
  size_t rows = 0;
  const double* const* z = nullptr;
  const double* w = nullptr;
  const double* accepted = nullptr;
  Lanes live_rows{};  ///< per lane: how many rows are draws
  /// Per lane: the entry of the run's last draw, if it is here.
  std::array<size_t, lane_count> last{absent, absent, absent, absent,
                                      absent, absent, absent, absent};

  /// `length` consecutive draws of one run, padded to a whole row.
  static Tile along(size_t length, const double* const* z, const double* w, const double* accepted,
                    bool ends_run) {
    Tile tile{.rows = rows_for(length), .z = z, .w = w, .accepted = accepted};
    for (size_t lane = 0; lane < lane_count; ++lane) {
      tile.live_rows[lane] = real((length + lane_count - 1 - lane) / lane_count);
    }
    if (ends_run) tile.last[0] = length - 1;
    return tile;
  }

  [[nodiscard]] size_t size() const { return rows * lane_count; }
  [[nodiscard]] size_t draws() const { return static_cast<size_t>(lane_total(live_rows)); }

  /// Gives each last draw its own flag as its weight.
  void weigh_last(double* weights) const {
    for (const size_t entry : last) {
      if (entry != absent) weights[entry] = accepted[entry];
    }
  }
};

/// Per lane. In the `along` layout all lanes hold the same.
struct Counts {
  Lanes proposals{};  ///< N
  Lanes accepted{};   ///< n; for a design of fixed length, the n that was asked for
  Lanes last_flag{};  ///< 1 unless the run ends on a rejection

  /// The counts on which the draws before the last are conditioned.
  [[nodiscard]] double earlier_accepted(size_t lane) const {
    return accepted[lane] - last_flag[lane];
  }
  [[nodiscard]] double earlier_rejected(size_t lane) const {
    return proposals[lane] - 1 - earlier_accepted(lane);
  }
};

/// The draws of eight replications side by side, or of one long one, which can be read any number
/// of times. A long run may draw them again instead of storing them.
class Run {
 public:
  using Visit = FunctionRef<void(const Tile&, Lanes* part)>;
  using Merge = FunctionRef<void(const Lanes* part)>;

  enum class Extent { whole, stored };

  virtual ~Run() = default;

  /// Calls `visit` on each tile, perhaps on several threads, to fill a zeroed part of `width`
  /// entries. Hands the parts to `merge` one at a time, in the order drawn.
  virtual void fold(size_t width, Visit visit, Merge merge, Extent extent) = 0;

  /// Calls `visit` on each tile in the order drawn, on this thread.
  virtual void read(FunctionRef<void(const Tile&)> visit) = 0;

  /// The sum of parts that `visit` fills whole, in the `along` layout over the lanes too.
  virtual void sum(std::span<Lanes> total, Visit visit) {
    std::fill(total.begin(), total.end(), Lanes{});
    fold(
        total.size(), visit,
        [&](const Lanes* part) {
          for (size_t k = 0; k < total.size(); ++k) {
            Lanes sum = total[k];
            for (size_t lane = 0; lane < lane_count; ++lane) sum[lane] += part[k][lane];
            total[k] = sum;
          }
        },
        Extent::whole);
    for (Lanes& entry : total) entry.fill(lane_total(entry));
  }

  Layout layout = Layout::along;
  Counts counts;
  /// Per lane: whether it holds a replication that has finished.
  std::array<bool, lane_count> complete{};
};

/// One whose fold() visits its tiles in order, on the calling thread.
class SerialRun : public Run {
 public:
  void read(FunctionRef<void(const Tile&)> visit) final {
    fold(
        0, [&](const Tile& tile, Lanes* /*part*/) { visit(tile); }, [](const Lanes* /*part*/) {},
        Extent::whole);
  }
};

}  // namespace salvage
