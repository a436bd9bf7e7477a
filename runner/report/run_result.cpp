// The forms of a study's results.
#include "salvage/run_result.hpp"
#include "core/base/text.hpp"
#include "runner/io/json.hpp"
#include "runner/report/document.hpp"
#include "runner/report/markup.hpp"
#include "runner/report/result_charts.hpp"
#include "runner/report/summary.hpp"

namespace salvage {
namespace {

// More would make a page too long to look at.
constexpr size_t most_charted_experiments = 8;

std::string for_people(const Results& results, Document page, bool with_escape_codes) {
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
    page.gap();
    page.table(section.table);
    if (!section.notes.empty()) page.gap();
    for (const std::string& line : section.notes) page.paragraph(line, "  ");
    if (!page.has_charts() || section.experiment >= most_charted_experiments) continue;
    for (const ChartGroup& group : result_charts(results, section)) {
      for (const Chart& chart : group.charts) page.chart(pruned_svg(chart));
    }
  }
  page.gap();
  page.paragraph(column_legend);
  return page.finished();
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
    row["flags"] = flag_names(results.rows[r].flags);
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

std::string RunResult::render(Format format, bool with_escape_codes) const {
  if (!results_) return "";
  switch (format) {
    case Format::csv: return results_->grid().csv();
    case Format::json: return as_json(*results_);
    case Format::markdown: return as_markdown(*results_);
    case Format::latex: return as_latex(*results_);
    case Format::html:
    case Format::table: break;
  }
  return for_people(*results_, Document(format), with_escape_codes && format == Format::table);
}

std::vector<std::string> RunResult::parameter_names() const {
  return results_ ? results_->parameter_names() : std::vector<std::string>();
}

std::vector<RunRow> RunResult::rows() const {
  std::vector<RunRow> rows;
  if (!results_) return rows;
  for (const ResultRow& row : results_->rows) {
    const StudyCell& cell = results_->study.cells[row.cell];
    const Experiment& experiment = results_->study.suite.experiments[cell.experiment];
    const Integrand& h = cell.integrands[row.function];
    const Tally& tally = results_->tallies[row.cell];
    const Score& s = row.score;
    std::map<std::string, double> params;
    for (size_t k = 0; k < cell.params.size(); ++k)
      params[experiment.params[k].name] = cell.params[k];
    rows.push_back({row.cell + 1,
                    experiment.name,
                    cell.n,
                    params,
                    h.name,
                    std::string(cell.estimators[row.estimator]->name),
                    tally.replications,
                    tally.completed,
                    h.truth.value,
                    s.mean,
                    s.bias,
                    s.bias_se,
                    s.variance,
                    s.mse,
                    s.mse_se,
                    s.reduction,
                    s.reduction_se,
                    s.coverage,
                    s.coverage_se,
                    real(tally.accepted) / real(tally.proposals),
                    row.flags});
  }
  return rows;
}

}  // namespace salvage
