// Any input may be refused with an Error. Every other way to fail is a finding.
#pragma once

#include <cstdlib>

#include "core/base/common.hpp"

namespace salvage::fuzz {

template <class Action>
int attempt(const uint8_t* data, size_t size, const Action& action) {
  try {
    action(std::string(data, data + size));
  } catch (const Error&) {
    return 0;
  }
  return 0;
}

inline void require(bool condition) {
  if (!condition) std::abort();
}

}  // namespace salvage::fuzz
