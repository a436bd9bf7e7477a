// The results on standard output.
#include "core/base/text.hpp"
#include "runner/io/console.hpp"
#include "runner/io/json.hpp"
#include "runner/report/markup.hpp"
#include "runner/report/summary.hpp"

namespace salvage {
namespace {

std::string as_table(const Results& results) {
  const Suite& suite = results.study.suite;
  std::string text = emphasis(excerpt(title_of(suite), 200)) + "\n" + extent_of(results) + "\n";
  if (!suite.note.empty()) text += wrapped(suite.note);
  for (const Section& section : sections_of(results)) {
    text += "\n" + emphasis(excerpt(suite.experiments[section.experiment].name, 200)) + "\n";
    for (const std::string& line : section.settings) text += wrapped(line, "  ");
    text += "\n" + section.table.aligned() + (section.notes.empty() ? "" : "\n");
    for (const std::string& line : section.notes) text += wrapped(line, "  ");
  }
  return text + "\n" + wrapped(column_legend);
}

std::string as_markdown(const Results& results) {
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
    text += "\n" + markdown_table(section.table);
    for (const std::string& line : section.notes) paragraph(line);
  }
  paragraph(column_legend);
  return text;
}

// One table float per experiment. It needs no package.
std::string as_latex(const Results& results) {
  const Suite& suite = results.study.suite;
  std::string text;
  for (const Section& section : sections_of(results)) {
    text += fmt::format(
        "\\begin{{table}}\n\\centering\n\\caption{{{}: {} ({}).}}\n\\scriptsize\n{}",
        latex_text(title_of(suite)), latex_text(suite.experiments[section.experiment].name),
        extent_of(results), latex_table(section.table));
    text += "\\par\\medskip\\raggedright\n";
    for (const auto* lines : {&section.settings, &section.notes}) {
      for (const std::string& line : *lines) text += latex_text(line) + "\\par\n";
    }
    text += latex_text(column_legend) + "\n\\end{table}\n";
  }
  return text;
}

std::string as_json(const Results& results) {
  Json rows = json_rows(results.grid());
  for (size_t r = 0; r < rows.size(); ++r) {
    Json& row = rows[r];
    row["flags"] = results.rows[r].flags;
    const StudyCell& cell = results.study.cells[results.rows[r].cell];
    if (!cell.scheme->verdict.empty()) row["verdict"] = cell.scheme->verdict;
    if (!std::isnan(cell.exact_finishing)) row["exact_finishing"] = cell.exact_finishing;
    if (const double mse = results.published_mse(results.rows[r]); !std::isnan(mse))
      row["published_mse"] = mse;
  }
  return json_text({{"title", results.study.suite.title},
                    {"seed", results.seed},
                    {"proposals", results.proposals()},
                    {"results", std::move(rows)}});
}

}  // namespace

std::string format_results(const Results& results, const std::string& format) {
  if (format == "csv") return results.grid().csv();
  if (format == "markdown") return as_markdown(results);
  if (format == "latex") return as_latex(results);
  return format == "json" ? as_json(results) : as_table(results);
}

}  // namespace salvage
