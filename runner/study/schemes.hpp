#pragma once

#include "core/scheme/scheme.hpp"
#include "runner/study/reading.hpp"

namespace salvage {

/// How an experiment's keys become a scheme.
struct SchemeKind {
  std::string name;
  std::vector<std::string> keys;  ///< beside those that every experiment has
  SchemePtr (*read)(const Value& keys, const Scope& scope);
  bool needs_n = true;
  uint64_t largest_n = ~uint64_t{0};
};

/// The one that an experiment names.
const SchemeKind& scheme_kind(const Value& keys);

}  // namespace salvage
