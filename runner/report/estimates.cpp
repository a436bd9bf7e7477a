#include "salvage/estimates.hpp"

#include "core/base/text.hpp"
#include "runner/io/json.hpp"
#include "runner/report/document.hpp"
#include "runner/report/interval_charts.hpp"
#include "runner/study/results.hpp"

namespace salvage {
namespace {

Grid full_grid(const EstimateResult& report) {
  Grid grid{.columns = {{"h"},
                        {"estimator"},
                        {"estimate"},
                        {"se"},
                        {"lower"},
                        {"upper"},
                        {"worth"},
                        {"pareto_k"},
                        {"flags"}}};
  for (const EstimateRow& e : report.estimates) {
    grid.rows.push_back({e.h, e.estimator, e.estimate, e.se, e.lower, e.upper, std::round(e.worth),
                         e.pareto_k, join(flag_names(e.flags), ";")});
  }
  return grid;
}

Grid quantile_grid(const EstimateResult& report) {
  Grid grid{.columns = {{"h"}, {"estimator"}, {"p"}, {"estimate"}, {"lower"}, {"upper"}}};
  for (const QuantileRow& q : report.quantiles)
    grid.rows.push_back({q.h, q.estimator, q.p, q.estimate, q.lower, q.upper});
  return grid;
}

// Any quantiles follow the means, with one more column.
std::string as_csv(const EstimateResult& report) {
  Grid grid = full_grid(report);
  if (report.quantiles.empty()) return grid.csv();
  grid.columns.push_back({"p"});
  for (std::vector<Field>& row : grid.rows) row.emplace_back(unknown);
  for (const QuantileRow& q : report.quantiles)
    grid.rows.push_back({q.h, q.estimator, q.estimate, unknown, q.lower, q.upper, unknown, unknown,
                         std::string(), q.p});
  return grid.csv();
}

// To the digits that its standard error supports.
std::string rounded(double x, double error) {
  if (std::isnan(x)) return "?";
  const double digits =
      error > 0 ? std::floor(std::log10(std::abs(x))) - std::floor(std::log10(error)) + 2 : 6;
  return fmt::format("{:.{}g}", x, static_cast<int>(std::clamp(digits, 1.0, 16.0)));
}

std::string interval_text(double lower, double upper, double error) {
  return fmt::format("{} to {}", rounded(lower, error), rounded(upper, error));
}

void add_quantiles(const std::vector<QuantileRow>& quantiles, Document& page) {
  Grid table{
      .columns = {
          {"h", false}, {"estimator", false}, {"quantile"}, {"estimate"}, {"95% interval", false}}};
  bool is_open = false;
  for (size_t k = 0; k < quantiles.size(); ++k) {
    const QuantileRow& q = quantiles[k];
    const bool is_new_h = k == 0 || q.h != quantiles[k - 1].h;
    const bool is_new = is_new_h || q.estimator != quantiles[k - 1].estimator;
    const bool are_whole = is_whole(q.lower) && is_whole(q.estimate) && is_whole(q.upper);
    const double error = are_whole ? 1 : (q.upper - q.lower) / 4;
    table.rows.push_back({is_new_h ? q.h : "", is_new ? q.estimator : "",
                          fmt::format("{:.10g}%", 100 * q.p), rounded(q.estimate, error),
                          interval_text(q.lower, q.upper, error)});
    is_open = is_open || std::isnan(q.upper - q.lower);
  }
  page.table(table);
  page.gap();
  if (!is_open) return;
  page.paragraph("?: too few draws lie beyond the quantile to bound it.");
  page.gap();
}

void add_weights(const EstimateResult& report, Document& page) {
  if (report.shows_evidence)
    page.paragraph("log evidence: " + with_error(report.log_evidence, report.log_evidence_se));
  if (report.importance) {
    const double k = report.importance->pareto_k;
    page.paragraph("effective sample size: " +
                   with_commas(static_cast<uint64_t>(std::round(report.importance->ess))));
    if (!std::isnan(k)) page.paragraph(fmt::format("Pareto index of the weights: {:.2f}", k));
  }
  if (report.shows_evidence || report.importance) page.gap();
}

bool has(const EstimateRow& row, Flag flag) {
  return std::count(row.flags.begin(), row.flags.end(), flag) > 0;
}

constexpr std::array doubtful_flags{Flag::heavy_tail, Flag::few_draws};

std::string explained(Flag flag, const EstimateResult& report) {
  if (flag == Flag::few_draws)
    return "few-draws: too few draws, or too few on which h differs from its usual value, for the "
           "interval to be reliable";
  return std::string("heavy-tail: the tail of h") + (report.n ? "" : " times the weights") +
         " looks too heavy for a finite variance (the integral of its square diverges, or where "
         "that is not known, its Pareto tail index is above 0.5), so the interval is unreliable";
}

std::string for_people(const EstimateResult& report, Document page) {
  Grid table{.columns = {{"h", false},
                         {"estimator", false},
                         {"estimate"},
                         {"95% interval", false},
                         {"worth"},
                         {"flags", false}}};
  const auto is_raised = [&](Flag flag) {
    return std::any_of(report.estimates.begin(), report.estimates.end(),
                       [&](const EstimateRow& row) { return has(row, flag); });
  };
  for (const EstimateRow& e : report.estimates) {
    table.rows.push_back(
        {e.estimator == report.estimates[0].estimator ? e.h : "", e.estimator,
         with_error(e.estimate, e.se),
         std::isnan(e.se) ? "" : interval_text(e.lower, e.upper, e.se),
         e.worth < 1e18 ? Field(static_cast<uint64_t>(std::round(e.worth))) : Field(e.worth),
         join(flag_names(e.flags))});
  }
  table.drop_empty_columns();
  page.paragraph(with_short_numbers(report.heading), "  ");
  page.paragraph((report.n
                      ? fmt::format("{} accepted of {} ({:.3g}%)", with_commas(*report.n),
                                    counted(report.proposals, "proposal"), 100 * report.acceptance)
                      : counted(report.proposals, "proposal")) +
                 (report.seed ? fmt::format(", seed {}", *report.seed) : ""));
  page.gap();
  page.table(table);
  page.gap();
  if (!report.quantiles.empty()) add_quantiles(report.quantiles, page);
  add_weights(report, page);
  if (page.has_charts()) {
    for (const Chart& chart : interval_charts(report.estimates)) page.chart(pruned_svg(chart));
    page.chart(report.chart);
  }
  page.paragraph(
      "worth: how many accepted draws plain averaging would need for the same standard error.");
  for (const Flag flag : doubtful_flags) {
    if (is_raised(flag)) page.paragraph(explained(flag, report) + ".", "  ");
  }
  if (is_raised(Flag::searched_bound))
    page.paragraph("searched-bound: the bound was searched for, not proved. No draw exceeded it.");
  page.paragraph(report.footnote);
  return page.finished();
}

}  // namespace

std::vector<std::string> EstimateResult::doubts() const {
  std::vector<std::string> sentences;
  for (const Flag flag : doubtful_flags) {
    std::vector<std::string> names;
    for (const EstimateRow& row : estimates) {
      if (has(row, flag) && (names.empty() || names.back() != row.h)) names.push_back(row.h);
    }
    if (!names.empty())
      sentences.push_back(fmt::format("h = {}: {}", excerpt(join(names)), explained(flag, *this)));
  }
  return sentences;
}

std::string EstimateResult::render(Format format) const {
  if (format == Format::table || format == Format::html) return for_people(*this, Document(format));
  check_is_plain(format);
  if (format == Format::csv) return as_csv(*this);
  Json rows = json_rows(full_grid(*this));
  for (size_t k = 0; k < estimates.size(); ++k) rows[k]["flags"] = flag_names(estimates[k].flags);
  Json json{{"n", n ? Json(*n) : Json()}, {"proposals", proposals}, {"acceptance", acceptance}};
  if (seed) json["seed"] = *seed;
  json["estimates"] = std::move(rows);
  if (!quantiles.empty()) json["quantiles"] = json_rows(quantile_grid(*this));
  json["log_evidence"] = log_evidence;
  json["log_evidence_se"] = log_evidence_se;
  if (importance) {
    json["ess"] = importance->ess;
    json["weights_pareto_k"] = importance->pareto_k;
  }
  json["warnings"] = warnings;
  return json_text(json);
}

}  // namespace salvage
