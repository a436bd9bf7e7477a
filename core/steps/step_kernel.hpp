#pragma once

#include "core/sampler/alias_table.hpp"

namespace salvage {

/// Places each pick within its step, which has its lower end, its width, its upper end and a number
/// to hand on.
void place_in_steps(const Quad* steps, bool on_integers, const AliasTable::Picks& picks,
                    size_t count, double* x, double* of_step);

}  // namespace salvage
