#include "runner/report/summary.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

constexpr size_t max_setting_lines = 24;

// A table is held whole, for the widths of its columns.
constexpr size_t rows_in_a_table = 50'000;

std::string percent(double value, double error) {
  if (std::isnan(value)) return "";
  if (std::abs(value) >= 1e5) return fmt::format("{:.3g}", value);
  return std::isnan(error) ? fmt::format("{:.1f}", value)
                           : fmt::format("{:.1f} ± {:.1f}", value, error);
}

std::vector<std::span<const ResultRow>> pieces_of(std::span<const ResultRow> rows) {
  std::vector<std::span<const ResultRow>> pieces;
  while (!rows.empty()) {
    size_t count = std::min(rows_in_a_table, rows.size());
    while (count < rows.size() && rows[count].cell == rows[count - 1].cell) ++count;
    pieces.push_back(rows.first(count));
    rows = rows.subspan(count);
  }
  return pieces;
}

std::vector<std::string> setting_lines(const Results& results, std::span<const ResultRow> rows) {
  const Study& study = results.study;
  std::vector<std::string> lines;
  size_t settings = 0;
  for (size_t first = rows.front().cell; first <= rows.back().cell; ++settings) {
    const StudyCell& cell = study.cells[first];
    Tally all;
    for (; first <= rows.back().cell && study.cells[first].setting == cell.setting; ++first)
      all += results.tallies[first];
    if (settings >= max_setting_lines) continue;
    const std::string params = study.params_text(cell);
    lines.push_back(
        fmt::format("{}{}{}; {:.3g}% accepted", params, params.empty() ? "" : ": ",
                    excerpt(with_short_numbers(cell.scheme->description), 400) +
                        where_text(study.suite.experiments[cell.experiment].let),
                    100 * real(all.accepted) / real(std::max<uint64_t>(all.proposals, 1))));
    if (!cell.scheme->notice.empty()) lines.back() += "; " + cell.scheme->notice;
  }
  if (settings > lines.size())
    lines.push_back("and " + counted(settings - lines.size(), "more setting"));
  return lines;
}

std::vector<std::string> notes_of(const Experiment& experiment, std::span<const ResultRow> rows) {
  std::vector<std::string> notes;
  for (const FlagMeaning& entry : result_flags()) {
    if (std::none_of(rows.begin(), rows.end(),
                     [&](const ResultRow& row) { return row.has(entry.flag); }))
      continue;
    notes.push_back(fmt::format("{}: {}", name_of(entry.flag), entry.meaning));
  }
  if (!experiment.published.figures.empty()) {
    notes.push_back(fmt::format("printed: the mse in {}. {}", experiment.published.source,
                                experiment.published.note));
  }
  if (!experiment.note.empty()) notes.push_back(experiment.note);
  return notes;
}

}  // namespace

Grid table_of(const Results& results, std::span<const ResultRow> rows) {
  const Experiment& experiment =
      results.study.suite.experiments[results.study.cells[rows[0].cell].experiment];
  Grid table;
  for (const Experiment::Param& param : experiment.params) table.columns.push_back({param.name});
  table.columns.insert(table.columns.end(), {{"n"},
                                             {"completed"},
                                             {"finished %"},
                                             {"exact %"},
                                             {"h", false},
                                             {"truth"},
                                             {"estimator", false},
                                             {"mean"},
                                             {"variance"},
                                             {"mse"},
                                             {"printed"},
                                             {"reduction %"},
                                             {"coverage %"},
                                             {"flags", false}});
  const bool counts_limits = results.study.cells[rows[0].cell].count_limits;
  for (const ResultRow& row : rows) {
    const StudyCell& cell = results.study.cells[row.cell];
    const Integrand& h = cell.integrands[row.function];
    const Estimator* const estimator = cell.estimators[row.estimator];
    const Tally& tally = results.tallies[row.cell];
    const Score& s = row.score;
    const double finished = real(tally.completed) / real(tally.replications);
    // A label stands only on the first row that it applies to.
    const auto label = [](bool is_first, const Field& field) {
      return is_first ? field : Field("");
    };
    const bool opens_h = row.estimator == 0;
    const bool opens_cell = opens_h && row.function == 0;
    std::vector<Field>& fields = table.rows.emplace_back();
    for (const double param : cell.params)
      fields.push_back(label(opens_cell, fmt::format("{:.6g}", param)));
    fields.insert(
        fields.end(),
        {label(opens_cell, cell.n), label(opens_cell && counts_limits, tally.completed),
         label(opens_cell && counts_limits,
               with_error(100 * finished,
                          100 * std::sqrt(finished * (1 - finished) / real(tally.replications)))),
         label(opens_cell, 100 * cell.exact_finishing), label(opens_h, h.name),
         label(opens_h && !std::isnan(h.truth.value), fmt::format("{:.6g}", h.truth.value)),
         std::string(estimator->name),
         with_error(s.mean, std::sqrt(s.variance / real(tally.completed))),
         std::isnan(s.mse) ? s.variance : unknown, with_error(s.mse, s.mse_se),
         results.published_mse(row),
         label(estimator != &baseline_estimator(), percent(s.reduction, s.reduction_se)),
         percent(100 * s.coverage, 100 * s.coverage_se), join(flag_names(row.flags))});
  }
  table.drop_empty_columns();
  return table;
}

std::vector<Section> sections_of(const Results& results) {
  std::vector<Section> sections;
  const auto experiment_of = [&](const ResultRow& row) {
    return results.study.cells[row.cell].experiment;
  };
  for (auto first = results.rows.begin(); first != results.rows.end();) {
    const size_t number = experiment_of(*first);
    const auto end = std::find_if(first, results.rows.end(), [&](const ResultRow& row) {
      return experiment_of(row) != number;
    });
    const Experiment& experiment = results.study.suite.experiments[number];
    const std::span<const ResultRow> rows(first, end);
    sections.push_back(
        {number, rows, setting_lines(results, rows), pieces_of(rows), notes_of(experiment, rows)});
    first = end;
  }
  return sections;
}

std::string title_of(const Suite& suite) {
  return suite.title.empty() ? "Untitled suite" : suite.title;
}

std::string extent_of(const Results& results) {
  const auto [fewest, most] = std::minmax_element(
      results.tallies.begin(), results.tallies.end(),
      [](const Tally& a, const Tally& b) { return a.replications < b.replications; });
  return fmt::format(
      "seed {}, {}{} a cell, {}", results.seed,
      fewest->replications < most->replications ? with_commas(fewest->replications) + " to " : "",
      counted(most->replications, "replication"), counted(results.proposals(), "proposal"));
}

}  // namespace salvage
