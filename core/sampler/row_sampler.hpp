#pragma once

#include "core/sampler/sampler.hpp"

namespace salvage {

/// Picks a row of a table, with chances in proportion to the weights. Its columns are the table's.
SamplerPtr row_sampler(const std::vector<double>& weights, const std::vector<double>& rows);

}  // namespace salvage
