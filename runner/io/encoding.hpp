#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// A text file's bytes as UTF-8 with \n line ends and no byte-order mark. It reads UTF-16, and
/// takes what is not valid UTF-8 as Windows-1252. `name` is for messages.
std::string decode_text(std::string bytes, const std::string& name);

/// How many characters a UTF-8 text has.
size_t display_width(std::string_view text);

}  // namespace salvage
