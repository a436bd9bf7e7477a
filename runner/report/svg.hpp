#pragma once

#include "core/base/common.hpp"

// What every picture is made of.

namespace salvage {

inline constexpr double font_size = 11;

/// `more` is further attributes.
std::string text_at(double x, double y, std::string_view anchor, std::string_view text,
                    std::string_view more = "");

/// A whole document, which can also stand inside HTML or another. `kind` is for scripts.
std::string svg_document(double width, double height, std::string_view kind, std::string_view title,
                         std::string_view body);

}  // namespace salvage
