#pragma once

// What nearly every file uses. The build precompiles it.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <numbers>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/work.hpp"
#include "salvage/error.hpp"

namespace salvage {

using std::size_t;
using std::uint32_t;
using std::uint64_t;

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
inline constexpr double pi = std::numbers::pi;

/// A count as a double.
template <class Count>
constexpr double real(Count count) {
  return static_cast<double>(count);
}

constexpr double square(double x) { return x * x; }

inline bool is_whole(double x) { return std::isfinite(x) && x == std::floor(x); }

constexpr uint64_t divide_up(uint64_t count, uint64_t size) { return (count + size - 1) / size; }

inline Error bad_input(const std::string& cause, const std::string& remedy = "") {
  return {Fault::bad_input, cause, remedy};
}

/// The input is well formed, but the mathematics does not allow it.
inline Error invalid(const std::string& cause, const std::string& remedy = "") {
  return {Fault::invalid, cause, remedy};
}

/// The error with a place in front, unless that is empty.
inline Error located(const Error& error, const std::string& place) {
  return place.empty() ? error : error.at(place);
}

/// Runs `action`, and puts `place` in front of any error.
template <class Action>
auto within(const std::string& place, Action&& action) {
  try {
    return action();
  } catch (const Error& error) {
    throw located(error, place);
  }
}

}  // namespace salvage
