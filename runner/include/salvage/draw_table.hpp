#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "salvage/format.hpp"

namespace salvage {

/// Draws, a row for each.
struct DrawTable {
  /// The coordinates; where rejected proposals are included, then "w" if it is known, and
  /// "accepted".
  std::vector<std::string> columns{};
  std::vector<double> values{};  ///< row after row

  [[nodiscard]] std::size_t rows() const {
    return columns.empty() ? 0 : values.size() / columns.size();
  }
  [[nodiscard]] std::string render(Format format) const;
};

/// Takes the rendered text of draws as they come, so that they need not be held.
struct TextSink {
  Format format = Format::csv;
  /// Called with each piece in order, one call at a time, on any thread.
  std::function<void(std::string_view)> write{};
};

}  // namespace salvage
