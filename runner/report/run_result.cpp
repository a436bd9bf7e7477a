// The forms of a study's results.
#include "salvage/run_result.hpp"
#include "core/base/text.hpp"
#include "runner/io/json.hpp"
#include "runner/report/document.hpp"
#include "runner/report/latex_floats.hpp"
#include "runner/report/markup.hpp"
#include "runner/report/result_charts.hpp"
#include "runner/report/summary.hpp"

namespace salvage {
namespace {

// More would make a page too long to look at.
constexpr size_t most_charted_experiments = 8;

using Take = std::function<void(std::string_view)>;

void for_people(const Results& results, Document page, bool with_escape_codes, const Take& take) {
  const auto heading = [&](const std::string& words) {
    page.heading(with_escape_codes ? "\x1b[1m" + excerpt(words, 200) + "\x1b[0m"
                                   : excerpt(words, 200));
  };
  const Suite& suite = results.study.suite;
  heading(title_of(suite));
  page.line(extent_of(results));
  page.paragraph(suite.note);
  for (const Section& section : sections_of(results)) {
    page.gap();
    heading(suite.experiments[section.experiment].name);
    for (const std::string& line : section.settings) page.paragraph(line, "  ");
    for (const std::span<const ResultRow> piece : section.pieces) {
      page.gap();
      page.table(table_of(results, piece));
      if (page.has_charts()) break;
      take(page.taken());
    }
    if (!section.notes.empty()) page.gap();
    for (const std::string& line : section.notes) page.paragraph(line, "  ");
    if (!page.has_charts() || section.experiment >= most_charted_experiments) continue;
    for (const ChartGroup& group : result_charts(results, section)) {
      for (const Chart& chart : group.charts) page.chart(pruned_svg(chart));
    }
  }
  page.gap();
  page.paragraph(column_legend);
  take(page.finished());
}

void as_markdown(const Results& results, const Take& take) {
  const Suite& suite = results.study.suite;
  std::string text =
      fmt::format("# {}\n\n{}\n", markdown_text(title_of(suite)), extent_of(results));
  const auto paragraph = [&](std::string_view words) {
    text += fmt::format("\n{}\n", markdown_text(words));
  };
  if (!suite.note.empty()) paragraph(suite.note);
  for (const Section& section : sections_of(results)) {
    text += fmt::format("\n## {}\n", markdown_text(suite.experiments[section.experiment].name));
    for (const std::string& line : section.settings) paragraph(line);
    for (const std::span<const ResultRow> piece : section.pieces)
      take(std::exchange(text, {}) + "\n" + markdown_table(table_of(results, piece)));
    for (const std::string& line : section.notes) paragraph(line);
  }
  paragraph(column_legend);
  take(text);
}

void as_latex(const Results& results, const Take& take) {
  const Suite& suite = results.study.suite;
  LatexFloats floats;
  for (const Section& section : sections_of(results)) {
    const std::string caption =
        fmt::format("{}: {} ({}).", excerpt(title_of(suite), 200),
                    excerpt(suite.experiments[section.experiment].name, 200), extent_of(results));
    std::vector<std::string> notes = section.settings;
    notes.insert(notes.end(), section.notes.begin(), section.notes.end());
    notes.emplace_back(column_legend);
    for (const std::span<const ResultRow>& piece : section.pieces) {
      take(floats.of(table_of(results, piece), caption,
                     &piece == &section.pieces.back() ? notes : std::vector<std::string>()));
    }
  }
}

Json json_of(const Results& results, const Grid& grid, std::span<const ResultRow> some) {
  Json rows = json_rows(grid);
  for (size_t r = 0; r < rows.size(); ++r) {
    Json& row = rows[r];
    row["flags"] = flag_names(some[r].flags);
    const StudyCell& cell = results.study.cells[some[r].cell];
    if (!cell.scheme->notice.empty()) row["verdict"] = cell.scheme->notice;
    if (!std::isnan(cell.exact_finishing)) row["exact_finishing"] = cell.exact_finishing;
    if (const double mse = results.published_mse(some[r]); !std::isnan(mse))
      row["published_mse"] = mse;
  }
  return rows;
}

// Each piece is written as if it were all, and its rows are cut out.
void as_json(const Results& results, const Take& take) {
  constexpr std::string_view opening = "\n  \"results\": [", closing = "\n  ]\n}\n";
  const uint64_t proposals = results.proposals();
  results.in_pieces([&](const Grid& grid, std::span<const ResultRow> some) {
    std::string text = json_text({{"title", results.study.suite.title},
                                  {"seed", results.seed},
                                  {"proposals", proposals},
                                  {"results", json_of(results, grid, some)}});
    text.resize(text.size() - closing.size());
    take(some.data() == results.rows.data()
             ? text
             : "," + text.substr(text.find(opening) + opening.size()));
  });
  take(closing);
}

}  // namespace

void RunResult::write(Format format, const Take& take, bool with_escape_codes) const {
  if (!results_) return;
  switch (format) {
    case Format::csv: return results_->write_csv(take);
    case Format::json: return as_json(*results_, take);
    case Format::markdown: return as_markdown(*results_, take);
    case Format::latex: return as_latex(*results_, take);
    case Format::npy: return check_is_plain(format);
    case Format::html:
    case Format::table: break;
  }
  for_people(*results_, Document(format), with_escape_codes && format == Format::table, take);
}

std::string RunResult::render(Format format, bool with_escape_codes) const {
  std::string text;
  write(
      format, [&](std::string_view piece) { text += piece; }, with_escape_codes);
  return text;
}

std::vector<std::string> RunResult::parameter_names() const {
  return results_ ? results_->parameter_names() : std::vector<std::string>();
}

std::vector<RunRow> RunResult::rows() const {
  std::vector<RunRow> rows;
  if (!results_) return rows;
  for (const ResultRow& row : results_->rows) rows.push_back(results_->in_full(row));
  return rows;
}

}  // namespace salvage
