#pragma once

#include "core/replication/cell.hpp"
#include "runner/call/call.hpp"
#include "runner/report/draws.hpp"

namespace salvage {

/// Draws the proposals from `first` on in chunks, on every thread, until the cell's n are accepted.
/// Their columns go to the outlet in order. Returns how many proposals that took.
uint64_t stream_draws(const Cell& cell, uint64_t key, uint64_t first, Call& call,
                      const DrawColumns& columns, DrawOutlet& outlet);

}  // namespace salvage
