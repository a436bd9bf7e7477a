#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// How messages write a field of a request: log_w is --log-w to a user of the program.
using Spelling = std::function<std::string(const std::string& field)>;

/// The field with a value: "--seed 1", or "seed=1".
inline std::string spelled(const Spelling& spell, const std::string& field, uint64_t value) {
  const std::string name = spell(field);
  return fmt::format("{}{}{}", name, name.ends_with('=') ? "" : " ", value);
}

}  // namespace salvage
