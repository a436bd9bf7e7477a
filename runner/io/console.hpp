#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Thrown when the reader of standard output has gone away, which is no fault.
struct OutputClosed : std::exception {};

/// Writes to standard output. A failed write is an error.
void print(std::string_view text);

/// A line on standard error.
void note(std::string_view text);
void warn(std::string_view text);

/// Stops notes and warnings, as on all but the first of several ranks.
void silence_notes();
bool notes_are_silent();

/// Bold, if standard output is a terminal and NO_COLOR is not set.
std::string emphasis(const std::string& text);

}  // namespace salvage
