#include "runner/report/markup.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

using Escape = std::string (*)(std::string_view);

std::vector<std::string> escaped_fields(const std::vector<Field>& row, Escape escape) {
  std::vector<std::string> texts;
  for (const Field& field : row) texts.push_back(escape(shown(field)));
  return texts;
}

std::vector<std::string> escaped_names(const Grid& grid, Escape escape) {
  std::vector<std::string> texts;
  for (const Grid::Column& column : grid.columns) texts.push_back(escape(column.name));
  return texts;
}

bool is_control(char c) { return static_cast<unsigned char>(c) < ' ' || c == '\x7f'; }

}  // namespace

std::string xml_text(std::string_view text) {
  std::string out;
  for (const char c : text) {
    switch (c) {
      case '&': out += "&amp;"; break;
      case '<': out += "&lt;"; break;
      case '>': out += "&gt;"; break;
      case '"': out += "&quot;"; break;
      case '\'': out += "&#39;"; break;
      default: out += is_control(c) && c != '\n' ? ' ' : c;  // XML allows no others
    }
  }
  return out;
}

std::string markdown_text(std::string_view text) {
  text = trim(text);
  // At the start of a line these would open a list or a heading's underline.
  const size_t first_sign = text.find_first_not_of("0123456789");
  std::string out;
  for (size_t k = 0; k < text.size(); ++k) {
    const char c = is_control(text[k]) ? ' ' : text[k];
    const bool ends_word = k + 1 == text.size() || text[k + 1] == ' ' || text[k + 1] == c;
    if (c == '&' || c == '<' || c == '>') {
      out += xml_text({&c, 1});
      continue;
    }
    if (std::string_view("\\`*_[]#|~$^").find(c) != std::string::npos ||
        (k == first_sign && ends_word && std::string_view("-+=.):").find(c) != std::string::npos)) {
      out += '\\';
    }
    out += c;
  }
  return out;
}

std::string html_table(const Grid& grid, size_t max_rows) {
  const auto row_of = [&](const std::vector<std::string>& texts, std::string_view tag) {
    std::string row = "<tr>";
    for (size_t k = 0; k < texts.size(); ++k) {
      row += fmt::format("<{0}{1}>{2}</{0}>", tag,
                         grid.columns[k].is_numeric ? "" : " class=\"text\"", texts[k]);
    }
    return row + "</tr>\n";
  };
  std::string html = fmt::format("<div class=\"table\"><table>\n<thead>{}</thead>\n<tbody>\n",
                                 row_of(escaped_names(grid, xml_text), "th"));
  for (size_t r = 0; r < std::min(grid.rows.size(), max_rows); ++r)
    html += row_of(escaped_fields(grid.rows[r], xml_text), "td");
  return html + "</tbody></table></div>\n";
}

std::string markdown_table(const Grid& grid) {
  std::string text = fmt::format("| {} |\n|", join(escaped_names(grid, markdown_text), " | "));
  for (const Grid::Column& column : grid.columns) text += column.is_numeric ? "---:|" : "---|";
  for (const std::vector<Field>& row : grid.rows)
    text += fmt::format("\n| {} |", join(escaped_fields(row, markdown_text), " | "));
  return text + "\n";
}

}  // namespace salvage
