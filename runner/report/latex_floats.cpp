#include "runner/report/latex_floats.hpp"

#include "core/base/text.hpp"
#include "runner/report/latex_text.hpp"

namespace salvage {
namespace {

// In points. An article's text is 345 by 550, and its captions are half as large again as our rows.
constexpr double page_width = 345, column_gap = 5, widest_column = 110;
constexpr double page_height = 520, row_height = 8, caption_scale = 1.5;

// LaTeX gives up when it holds more than 18 that it has not placed.
constexpr size_t floats_between_pages = 12;

// Ragged lines are not full.
double lines_for(std::string_view text, double width) {
  const double needed = latex_width(text);
  return needed <= width ? 1 : std::ceil(needed / (0.7 * width));
}

// Each flag becomes a letter, and a note says which.
void abbreviate_flags(Grid& table, std::vector<std::string>& notes) {
  if (table.columns.back().name != "flags") return;
  std::vector<std::string> known;
  std::vector<std::string> key;
  for (std::vector<Field>& row : table.rows) {
    std::vector<std::string> letters;
    for (const std::string& flag : split(shown(row.back()), ',')) {
      if (flag.empty()) continue;
      const auto place = std::find(known.begin(), known.end(), flag) - known.begin();
      letters.emplace_back(1, static_cast<char>('a' + place));
      if (place < std::ssize(known)) continue;
      known.push_back(flag);
      key.push_back(letters.back() + ": " + flag);
    }
    row.back() = join(letters, ",");
  }
  notes.insert(notes.begin(), "flags " + join(key, "; ") + ".");
}

std::vector<double> widths_of(const Grid& table) {
  std::vector<double> widths;
  for (const Grid::Column& column : table.columns) widths.push_back(latex_width(column.name));
  for (const std::vector<Field>& row : table.rows) {
    for (size_t k = 0; k < row.size(); ++k)
      widths[k] = std::max(widths[k], latex_width(shown(row[k])));
  }
  return widths;
}

double width_of(const std::vector<size_t>& columns, const std::vector<double>& widths) {
  double total = -column_gap;
  for (const size_t k : columns) total += std::min(widths[k], widest_column) + column_gap;
  return total;
}

// The columns that say which row it is. If they leave no room for another, the rows are numbered.
std::vector<size_t> label_rows(Grid& table) {
  std::vector<size_t> labels;
  for (size_t k = 0; k < table.columns.size(); ++k) {
    if (table.columns[k].name != "truth") labels.push_back(k);
    if (table.columns[k].name == "estimator") break;
  }
  if (width_of(labels, widths_of(table)) <= page_width - widest_column - column_gap) return labels;
  table.columns.insert(table.columns.begin(), {"row"});
  for (size_t r = 0; r < table.rows.size(); ++r)
    table.rows[r].insert(table.rows[r].begin(), uint64_t{r + 1});
  return {0, labels.back() + 1};
}

// The columns of each part. A further one repeats the labels.
std::vector<std::vector<size_t>> parts_of(const std::vector<double>& widths,
                                          const std::vector<size_t>& labels) {
  std::vector<std::vector<size_t>> parts(1);
  for (size_t k = 0; k < widths.size(); ++k) {
    parts.back().push_back(k);
    if (width_of(parts.back(), widths) <= page_width) continue;
    parts.back().pop_back();
    parts.emplace_back(labels.begin(), std::ranges::lower_bound(labels, k)).push_back(k);
  }
  return parts;
}

// Some lines of a float. Rows stand between the opening and the closing of their table.
struct Block {
  std::string text;
  double lines;
  std::string opening{};
};

void add_rows(const Grid& table, const std::vector<size_t>& columns,
              const std::vector<double>& widths, std::vector<Block>& blocks) {
  const auto line_of = [&](const auto& text_of) {
    Block line{"", 1};
    for (const size_t k : columns) {
      const std::string text = text_of(k);
      line.text += (k == columns[0] ? "" : " & ") +
                   (widths[k] <= widest_column
                        ? latex_text(text)
                        : fmt::format("\\parbox[t]{{{}pt}}{{\\raggedright {}\\strut}}",
                                      widest_column, latex_text(text)));
      line.lines = std::max(line.lines, lines_for(text, widest_column));
    }
    line.text += " \\\\\n";
    return line;
  };
  std::string alignments;
  for (const size_t k : columns) alignments += table.columns[k].is_numeric ? 'r' : 'l';
  const std::string opening =
      fmt::format("\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\hline\n{}\\hline\n", alignments,
                  line_of([&](size_t k) { return table.columns[k].name; }).text);
  for (const std::vector<Field>& row : table.rows) {
    blocks.push_back(line_of([&](size_t k) { return shown(row[k]); }));
    blocks.back().opening = opening;
  }
}

void add_note(const std::string& note, std::vector<Block>& blocks) {
  constexpr size_t lines_at_a_time = 10;
  const std::vector<std::string> lines = split(wrapped(note), '\n');
  for (auto first = lines.begin(); first < lines.end() - 1;) {
    const auto end = first + std::min<std::ptrdiff_t>(lines_at_a_time, lines.end() - 1 - first);
    const std::string text = join({std::exchange(first, end), end}, " ");
    blocks.push_back(
        {"{\\raggedright " + latex_text(text) + "\\par}\n", lines_for(text, page_width)});
  }
}

}  // namespace

std::string LatexFloats::of(Grid table, const std::string& caption,
                            std::vector<std::string> notes) {
  abbreviate_flags(table, notes);
  const bool is_one_part = parts_of(widths_of(table), {}).size() == 1;
  const std::vector<size_t> labels = is_one_part ? std::vector<size_t>() : label_rows(table);
  const std::vector<double> widths = widths_of(table);
  std::vector<Block> blocks;
  for (const std::vector<size_t>& columns : parts_of(widths, labels))
    add_rows(table, columns, widths, blocks);
  for (const std::string& note : notes) add_note(note, blocks);

  constexpr double lines_of_a_heading = 4;
  const double room =
      page_height / row_height - caption_scale * lines_for(caption, page_width / caption_scale);
  std::string text;
  for (auto block = blocks.begin(); block != blocks.end();) {
    text += fmt::format(
        "\\begin{{table}}\n\\centering\n\\caption{{\\protect\\raggedright "
        "{}}}\n\\scriptsize\n\\setlength{{\\tabcolsep}}{{{}pt}}\n",
        latex_text(block == blocks.begin() ? caption : caption + " Continued."), column_gap / 2);
    std::string open;
    const auto switch_to = [&](const std::string& opening) {
      if (!open.empty()) text += "\\hline\n\\end{tabular}\n\\par\\medskip\n";
      text += open = opening;
    };
    for (double used = 0; block != blocks.end(); ++block) {
      const double needed = block->lines + (block->opening != open ? lines_of_a_heading : 0);
      if (used > 0 && used + needed > room) break;
      used += needed;
      if (block->opening != open) switch_to(block->opening);
      text += block->text;
    }
    switch_to("");
    text += ++count_ % floats_between_pages == 0 ? "\\end{table}\n\\clearpage\n" : "\\end{table}\n";
  }
  return text;
}

}  // namespace salvage
