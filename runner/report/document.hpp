#pragma once

#include "runner/io/grid.hpp"

namespace salvage {

/// Paragraphs, tables and charts, as text for a terminal or as a piece of a page.
class Document {
 public:
  explicit Document(Format format) : is_html_(format == Format::html) {}

  void heading(const std::string& words);
  /// In text, its further lines are indented so.
  void paragraph(std::string_view words, std::string_view indent = "");
  /// One that is never broken.
  void line(const std::string& words);
  void gap();
  void table(const Grid& grid);
  /// Text has none.
  void chart(const std::string& svg);

  [[nodiscard]] bool has_charts() const { return is_html_; }
  /// What has been added since the last time. Text can be taken so, but no page.
  std::string taken() { return is_html_ ? "" : std::exchange(text_, {}); }
  [[nodiscard]] std::string finished() const;

 private:
  bool is_html_;
  std::string text_;
};

}  // namespace salvage
