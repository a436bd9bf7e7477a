#pragma once

#include "runner/suite/scheme_keys.hpp"
#include "runner/suite/value.hpp"

namespace salvage {

/// How one scheme is written in a suite.
struct SchemeKind {
  std::string name;
  std::vector<std::string> keys;  ///< beside those that every experiment has
  SchemeKeys (*read)(const Value& keys);
  bool needs_n = true;
  uint64_t largest_n = max_n;
};

/// The one that an experiment names.
const SchemeKind& scheme_kind(const Value& keys);

}  // namespace salvage
