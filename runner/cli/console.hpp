#pragma once

#include <fmt/format.h>

#include <exception>
#include <string_view>

#include "salvage/error.hpp"

namespace salvage::cli {

/// Thrown when the reader of standard output has gone away, which is no fault.
struct OutputClosed : std::exception {};

/// Writes to standard output. A failed write is an error.
void print(std::string_view text);

/// Writes to standard error.
void say(const std::string& text);

/// Whether standard output is a terminal, and NO_COLOR is not set.
bool takes_escape_codes();

inline Error bad_usage(const std::string& cause, const std::string& remedy) {
  return {Fault::bad_input, cause, remedy};
}

}  // namespace salvage::cli
