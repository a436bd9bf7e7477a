#pragma once

#include "core/family/arguments.hpp"

// Which form of a user's density is drawn from: the one typed, or a stabler one.

namespace salvage::family {

bool is_same(const LogForm& a, const LogForm& b);

/// `own`, which holds the form as typed, with the form that is chosen, its mass and a sampler.
Distribution completed(Distribution own, const CarefulDensity& stable, const Arguments& args,
                       bool may_be_negative);

}  // namespace salvage::family
