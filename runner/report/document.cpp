#include "runner/report/document.hpp"

#include "core/base/text.hpp"
#include "runner/report/markup.hpp"

namespace salvage {
namespace {

constexpr size_t most_rows_on_a_page = 200;

// The classes keep a notebook from reading a user's dollar signs as mathematics.
constexpr std::string_view opening = R"html(<div class="salvage tex2jax_ignore mathjax_ignore">
<style>
.salvage svg { max-width: 100%; height: auto; vertical-align: top; }
.salvage .table { overflow-x: auto; }
.salvage th, .salvage td { text-align: right; }
.salvage .table .text { text-align: left; }
</style>
)html";

}  // namespace

void Document::heading(const std::string& words) {
  text_ += is_html_ ? fmt::format("<h4>{}</h4>\n", xml_text(words)) : words + "\n";
}

void Document::paragraph(std::string_view words, std::string_view indent) {
  if (!words.empty())
    text_ += is_html_ ? fmt::format("<p>{}</p>\n", xml_text(words)) : wrapped(words, indent);
}

void Document::line(const std::string& words) {
  if (is_html_) return paragraph(words);
  text_ += words + "\n";
}

void Document::gap() {
  if (!is_html_) text_ += '\n';
}

void Document::table(const Grid& grid) {
  text_ += is_html_ ? html_table(grid, most_rows_on_a_page) : grid.aligned();
  if (is_html_ && grid.rows.size() > most_rows_on_a_page)
    paragraph(fmt::format("These are the first {} of {}.", most_rows_on_a_page,
                          counted(grid.rows.size(), "row")));
}

void Document::chart(const std::string& svg) {
  if (is_html_) text_ += svg;
}

std::string Document::finished() const {
  return is_html_ ? fmt::format("{}{}</div>\n", opening, text_) : text_;
}

}  // namespace salvage
