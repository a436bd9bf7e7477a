#pragma once

#include "runner/io/grid.hpp"

// Text and tables in the languages that we write. Whatever a user's text holds, it stays text.

namespace salvage {

/// For HTML and SVG, in content and in attributes.
std::string xml_text(std::string_view text);
std::string markdown_text(std::string_view text);

std::string html_table(const Grid& grid, size_t max_rows);
std::string markdown_table(const Grid& grid);

}  // namespace salvage
