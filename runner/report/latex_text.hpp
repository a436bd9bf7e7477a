#pragma once

#include "core/base/common.hpp"

namespace salvage {

/// Any text, for any engine and with no package. A line may break inside a long word.
std::string latex_text(std::string_view text);

/// No less than its width in points, at \scriptsize in a document of 10 pt.
double latex_width(std::string_view text);

}  // namespace salvage
