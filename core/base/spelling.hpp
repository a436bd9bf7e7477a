#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// How messages write a field of a request: log_w is --log-w to a user of the program.
using Spelling = std::function<std::string(const std::string& field)>;

}  // namespace salvage
