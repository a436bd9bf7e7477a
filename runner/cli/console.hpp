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
/// print() writes a character that a terminal would act on as \u001b. This does not.
void print_as_it_is(std::string_view text);
bool prints_to_a_terminal();

/// Writes to standard error.
void say(const std::string& text);
/// The same for a line that may hold a user's text.
void tell(std::string_view line);

/// Whether standard output is a terminal, and NO_COLOR is not set.
bool takes_escape_codes();

inline Error bad_usage(const std::string& cause, const std::string& remedy) {
  return {Fault::bad_input, cause, remedy};
}

}  // namespace salvage::cli
