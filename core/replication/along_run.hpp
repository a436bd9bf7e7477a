#pragma once

#include <exception>

#include "core/estimator/run.hpp"
#include "core/scheme/scheme.hpp"

namespace salvage {

/// Calls an action for each index below a count, in any order and on any threads.
using ForEach = std::function<void(size_t count, FunctionRef<void(size_t)> action)>;

/// Hears of the proposals made since its last call. It may throw to stop the work.
using Watcher = std::function<void(uint64_t proposals)>;

/// A stretch of one replication.
struct Stretch {
  uint64_t length = 0;
  uint64_t accepted = 0;
};

/// The start of a replication, as one lane of some rows holds it.
struct LaneHead {
  const double* const* columns = nullptr;
  size_t lane = 0, length = 0;
};

size_t chunk_size_for(const Scheme& scheme, uint64_t n);

/// Draws consecutive proposals into `storage`, until `wanted` are accepted or `at.count` are made.
/// It goes on after those that are `done`, which must fill whole rows.
Stretch draw_stretch(const Scheme& scheme, const Positions& at, uint64_t wanted,
                     double* const* storage, Carry& carry, Stretch done = {});

/// One replication of any length, in chunks. The first chunks are stored; the rest are drawn again
/// from their counters whenever they are read, so memory does not grow with the run. What
/// comes from the user's code is all stored.
class AlongRun final : public Run {
 public:
  struct Options {
    size_t storage_bytes = size_t{8} << 20U;
    ForEach for_each{};  ///< to use several threads; the results do not depend on how many
    Watcher watcher{};
    size_t chunk_size = 0;  ///< 0 stands for the scheme's usual one
  };

  AlongRun(const Scheme& scheme, uint64_t key, uint64_t n, uint64_t max_proposals, Options options);

  /// A head is not drawn again. It is for a scheme that calls the user's code.
  void draw(uint64_t replication, const LaneHead& head = {});

  void fold(size_t width, Visit visit, Merge merge, Extent extent) override;
  void read(FunctionRef<void(const Tile&)> visit) override;

  [[nodiscard]] uint64_t flags_set() const { return flags_set_; }

 private:
  [[nodiscard]] Positions positions_of(uint64_t chunk, uint64_t end) const;
  Stretch draw_chunk(uint64_t chunk, uint64_t end, uint64_t wanted, Carry& carry,
                     FunctionRef<void(double* const*)> then);
  void with_chunk(uint64_t chunk, Carry& carry, FunctionRef<void(const Tile&)> visit);
  void in_wave(size_t count, FunctionRef<void(size_t)> action);
  [[nodiscard]] Tile tile_of(uint64_t chunk, double* const* storage) const;

  const Scheme& scheme_;
  uint64_t key_, n_, max_proposals_;
  Options options_;
  size_t chunk_size_, wave_size_, max_stored_;

  uint64_t replication_ = 0, length_ = 0, flags_set_ = 0;
  LaneHead head_;
  std::vector<Columns> stored_;
  Carry after_stored_;
  std::vector<Stretch> stretches_;
  std::vector<std::exception_ptr> failures_;
  std::vector<Lanes> parts_;
};

}  // namespace salvage
