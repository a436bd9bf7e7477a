#include "salvage/estimates.hpp"

#include "core/base/text.hpp"
#include "runner/io/json.hpp"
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

std::string quantile_table(const std::vector<QuantileRow>& quantiles) {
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
  return table.aligned() +
         (is_open ? "\n?: too few draws lie beyond the quantile to bound it.\n\n" : "\n");
}

std::string weight_lines(const EstimateResult& report) {
  std::string text;
  if (report.shows_evidence)
    text =
        fmt::format("log evidence: {}\n", with_error(report.log_evidence, report.log_evidence_se));
  if (report.importance) {
    const double k = report.importance->pareto_k;
    text += fmt::format("effective sample size: {}\n",
                        with_commas(static_cast<uint64_t>(std::round(report.importance->ess))));
    if (!std::isnan(k)) text += fmt::format("Pareto index of the weights: {:.2f}\n", k);
  }
  return text.empty() ? text : text + "\n";
}

std::string as_table(const EstimateResult& report) {
  Grid table{.columns = {{"h", false},
                         {"estimator", false},
                         {"estimate"},
                         {"95% interval", false},
                         {"worth"},
                         {"flags", false}}};
  bool heavy = false;
  bool few = false;
  bool is_searched = false;
  for (const EstimateRow& e : report.estimates) {
    table.rows.push_back(
        {e.estimator == report.estimates[0].estimator ? e.h : "", e.estimator,
         with_error(e.estimate, e.se),
         std::isnan(e.se) ? "" : interval_text(e.lower, e.upper, e.se),
         e.worth < 1e18 ? Field(static_cast<uint64_t>(std::round(e.worth))) : Field(e.worth),
         join(flag_names(e.flags))});
    heavy = heavy || std::count(e.flags.begin(), e.flags.end(), Flag::heavy_tail) > 0;
    is_searched = std::count(e.flags.begin(), e.flags.end(), Flag::searched_bound) > 0;
    few = few || std::count(e.flags.begin(), e.flags.end(), Flag::few_draws) > 0;
  }
  table.drop_empty_columns();
  std::string text =
      report.heading.empty() ? "" : wrapped(with_short_numbers(report.heading), "  ");
  text += report.n ? fmt::format("{} accepted of {} ({:.3g}%)", with_commas(*report.n),
                                 counted(report.proposals, "proposal"), 100 * report.acceptance)
                   : counted(report.proposals, "proposal");
  text +=
      (report.seed ? fmt::format(", seed {}\n\n", *report.seed) : "\n\n") + table.aligned() + "\n";
  if (!report.quantiles.empty()) text += quantile_table(report.quantiles);
  text += weight_lines(report);
  text +=
      "worth: how many accepted draws plain averaging would need for the same standard error.\n";
  if (heavy) {
    text += wrapped(
        std::string("heavy-tail: the tail of h") + (report.n ? "" : " times the weights") +
            " looks too heavy for a finite variance (the integral of its "
            "square "
            "diverges, or where that is not known, its Pareto tail index is above 0.5), so the "
            "interval is unreliable.",
        "  ");
  }
  if (few) {
    text += wrapped(
        "few-draws: too few draws, or too few on which h differs from its usual value, for the "
        "interval to be reliable.",
        "  ");
  }
  if (is_searched)
    text += "searched-bound: the bound was searched for, not proved. No draw exceeded it.\n";
  return report.footnote.empty() ? text : text + wrapped(report.footnote);
}

}  // namespace

std::string EstimateResult::render(Format format) const {
  check_is_plain(format);
  if (format == Format::table) return as_table(*this);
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
