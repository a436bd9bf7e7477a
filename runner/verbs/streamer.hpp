#pragma once

#include "core/replication/cell.hpp"
#include "runner/call/call.hpp"

namespace salvage {

/// Gets the first `count` of some draws, on any thread, and may reorder them. What it returns is
/// then called in the order drawn, unless the run has ended before them.
using ChunkTaker = std::function<std::function<void()>(const Draws& draws, size_t count)>;

/// Draws the proposals from `first` on in chunks, on every thread, until the cell's n are accepted.
/// Returns how many that took.
uint64_t stream_draws(const Cell& cell, uint64_t key, uint64_t first, Call& call,
                      const ChunkTaker& take);

}  // namespace salvage
