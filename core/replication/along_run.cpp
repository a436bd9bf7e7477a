#include "core/replication/along_run.hpp"

#include "core/scheme/flag_columns.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

constexpr uint64_t any_number = uint64_t{1} << 52U;

}  // namespace

// A chunk should take well under a second, and the columns of a cheap one should stay in the cache.
size_t chunk_size_for(const Scheme& scheme, uint64_t n) {
  if (scheme.has_dependent_draws) return rows_for(n) * lane_count;
  return scheme.work_each < work::light_proposal      ? 4096
         : scheme.work_each < work::middling_proposal ? batch_size
                                                      : lane_count;
}

Stretch draw_stretch(const Scheme& scheme, const Positions& at, uint64_t wanted,
                     double* const* storage, Carry& carry, Stretch done) {
  while (done.length < at.count && done.accepted < wanted) {
    const uint64_t missing = wanted - done.accepted;
    const double likely = real(missing) * std::max(scheme.proposals_per_unit, 1.0) + 8;
    Positions batch = at;
    batch.proposal += done.length;
    batch.count = std::min(
        rows_for(static_cast<size_t>(std::min(likely, real(scheme.largest_batch)))) * lane_count,
        at.count - done.length);
    const Draws out(storage, scheme.columns, done.length);
    carry.wanted[0] = real(missing);
    scheme.propose(batch, out, carry);

    const auto end_at = [&](size_t length) {
      std::fill(out.w + length, out.w + rows_for(length) * lane_count, 0.0);
      std::fill(out.accepted + length, out.accepted + rows_for(length) * lane_count, 0.0);
    };
    end_at(batch.count);
    auto accepted = static_cast<uint64_t>(count_flags(out.accepted, rows_for(batch.count)));
    if (accepted >= missing) {
      for (accepted = 0, batch.count = 0; accepted < missing; ++batch.count) {
        accepted += out.accepted[batch.count] != 0 ? 1 : 0;
      }
      end_at(batch.count);
    }
    done.length += batch.count;
    done.accepted += accepted;
  }
  return done;
}

AlongRun::AlongRun(const Scheme& scheme, uint64_t key, uint64_t n, uint64_t max_proposals,
                   Options options)
    : scheme_(scheme),
      key_(key),
      n_(n),
      max_proposals_(max_proposals),
      options_(std::move(options)),
      chunk_size_(options_.chunk_size > 0 ? options_.chunk_size : chunk_size_for(scheme, n)),
      wave_size_(options_.for_each && !scheme.has_memory && !scheme.calls_user_code
                     ? static_cast<size_t>(
                           std::clamp(3e8 / (scheme.work_each * real(chunk_size_)), 16.0, 512.0))
                     : 1),
      max_stored_(
          scheme.calls_user_code
              ? any_number
              : std::max<size_t>(1, options_.storage_bytes /
                                        (chunk_size_ * (scheme.columns + 2) * sizeof(double)))),
      stretches_(wave_size_),
      failures_(wave_size_) {}

// A failure waits in failures_: it counts only if the run gets as far as its chunk.
void AlongRun::in_wave(size_t count, FunctionRef<void(size_t)> action) {
  const auto guarded = [&](size_t k) {
    failures_[k] = nullptr;
    try {
      action(k);
    } catch (...) {
      failures_[k] = std::current_exception();
    }
  };
  if (count == 1) return guarded(0);
  options_.for_each(count, guarded);
}

Positions AlongRun::positions_of(uint64_t chunk, uint64_t end) const {
  const uint64_t start = chunk * chunk_size_;
  return {key_, replication_, start, Layout::along, std::min<uint64_t>(chunk_size_, end - start)};
}

Stretch AlongRun::draw_chunk(uint64_t chunk, uint64_t end, uint64_t wanted, Carry& carry,
                             FunctionRef<void(double* const*)> then) {
  const uint64_t start = chunk * chunk_size_;
  const Positions at = positions_of(chunk, end);
  const bool is_stored = chunk < max_stored_;
  if (is_stored) stored_[chunk].reserve(scheme_.columns + 2, chunk_size_);
  const Scratch spare(is_stored ? 0 : scheme_.columns + 2, is_stored ? 0 : chunk_size_);
  double* const* const storage = is_stored ? stored_[chunk].data() : spare.data();
  Stretch done;
  for (; start + done.length < head_.length && done.length < at.count; ++done.length) {
    for (size_t k = 0; k < scheme_.columns + 2; ++k)
      storage[k][done.length] = head_.columns[k][(start + done.length) * lane_count + head_.lane];
    done.accepted += storage[scheme_.columns + 1][done.length] != 0 ? 1 : 0;
  }
  const Stretch stretch = draw_stretch(scheme_, at, wanted, storage, carry, done);
  then(storage);
  return stretch;
}

void AlongRun::draw(uint64_t replication, const LaneHead& head) {
  const bool stopped = scheme_.stops_at_nth_acceptance;
  const uint64_t planned = stopped ? max_proposals_ : scheme_.length(key_, replication, n_);
  const uint64_t end = std::min(planned, max_proposals_);
  const uint64_t goal = stopped ? n_ : any_number;
  const auto nothing = [](double* const* /*storage*/) {};
  replication_ = replication;
  head_ = head;
  length_ = flags_set_ = 0;
  Carry carry;
  while (flags_set_ < goal && length_ < end) {
    const uint64_t first = length_ / chunk_size_;
    const uint64_t wanted = goal - flags_set_;
    const double likely = std::min(real(wanted) * scheme_.proposals_per_unit, real(end - length_));
    const auto count =
        static_cast<size_t>(std::clamp(likely / real(chunk_size_), 1.0, real(wave_size_)));
    stored_.resize(
        std::max<uint64_t>(stored_.size(), std::min<uint64_t>(first + count, max_stored_)));
    if (first == max_stored_) after_stored_ = carry;
    in_wave(count, [&](size_t k) {
      Carry own;
      stretches_[k] = draw_chunk(first + k, end, wanted, count == 1 ? carry : own, nothing);
    });
    const uint64_t before = length_;
    for (size_t k = 0; k < count && flags_set_ < goal; ++k) {
      // Chunks drawn side by side cannot know how many are still wanted: the last is drawn again.
      if (k > 0 && (failures_[k] || flags_set_ + stretches_[k].accepted >= goal)) {
        stretches_[k] = draw_chunk(first + k, end, goal - flags_set_, carry, nothing);
      } else if (failures_[k]) {
        std::rethrow_exception(failures_[k]);
      }
      length_ += stretches_[k].length;
      flags_set_ += stretches_[k].accepted;
    }
    if (options_.watcher) options_.watcher(length_ - before);
  }
  complete[0] = stopped ? flags_set_ == n_ : length_ == planned;
  counts = {all_lanes(real(length_)), all_lanes(real(n_)), all_lanes(1)};
}

Tile AlongRun::tile_of(uint64_t chunk, double* const* storage) const {
  const size_t length = std::min<uint64_t>(chunk_size_, length_ - chunk * chunk_size_);
  const bool ends_run = scheme_.stops_at_nth_acceptance && (chunk + 1) * chunk_size_ >= length_;
  Tile tile = Tile::along(length, storage, storage[scheme_.columns], storage[scheme_.columns + 1],
                          ends_run);
  tile.number = chunk;
  return tile;
}

void AlongRun::with_chunk(uint64_t chunk, Carry& carry, FunctionRef<void(const Tile&)> visit) {
  if (chunk < max_stored_) return visit(tile_of(chunk, stored_[chunk].data()));
  draw_chunk(chunk, length_, any_number, carry,
             [&](double* const* storage) { visit(tile_of(chunk, storage)); });
}

void AlongRun::read(FunctionRef<void(const Tile&)> visit) {
  const uint64_t chunks = divide_up(length_, chunk_size_);
  Carry carry = after_stored_;
  std::vector<Columns> ahead;
  for (uint64_t first = 0, count = 0; first < chunks; first += count) {
    const bool is_stored = first < max_stored_;
    // What is drawn ahead of its turn adds an eighth to the memory.
    count = is_stored ? 1 : std::min<uint64_t>({wave_size_, 1 + max_stored_ / 8, chunks - first});
    if (count == 1) {
      with_chunk(first, carry, visit);
    } else {
      ahead.resize(count);
      in_wave(count, [&](size_t k) {
        ahead[k].reserve(scheme_.columns + 2, chunk_size_);
        Carry own;
        draw_stretch(scheme_, positions_of(first + k, length_), any_number, ahead[k].data(), own);
      });
      for (size_t k = 0; k < count; ++k) {
        if (failures_[k]) std::rethrow_exception(failures_[k]);
        visit(tile_of(first + k, ahead[k].data()));
      }
    }
    if (options_.watcher) options_.watcher(is_stored ? 0 : count * chunk_size_);
  }
}

void AlongRun::fold(size_t width, Visit visit, Merge merge, Extent extent) {
  const uint64_t all = divide_up(length_, chunk_size_);
  const uint64_t chunks = extent == Extent::stored ? std::min<uint64_t>(all, max_stored_) : all;
  Carry carry = after_stored_;
  for (uint64_t first = 0; first < chunks; first += wave_size_) {
    const size_t count = std::min<uint64_t>(wave_size_, chunks - first);
    parts_.assign(count * width, Lanes{});
    in_wave(count, [&](size_t k) {
      Carry own;
      with_chunk(first + k, count == 1 ? carry : own,
                 [&](const Tile& tile) { visit(tile, parts_.data() + k * width); });
    });
    for (size_t k = 0; k < count; ++k) {
      if (failures_[k]) std::rethrow_exception(failures_[k]);
      merge(parts_.data() + k * width);
    }
    if (options_.watcher) options_.watcher(first + count > max_stored_ ? count * chunk_size_ : 0);
  }
}

}  // namespace salvage
