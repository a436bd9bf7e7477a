#pragma once

#include "runner/study/results.hpp"

namespace salvage {

/// What the results show, in a few sentences.
std::vector<std::string> conclusions_of(const Results& results);

}  // namespace salvage
