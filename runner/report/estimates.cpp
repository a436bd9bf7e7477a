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

std::string interval_text(const EstimateRow& e) {
  if (std::isnan(e.se)) return "";
  const auto end = [&](double x) {
    const double digits =
        e.se > 0 ? std::floor(std::log10(std::abs(x))) - std::floor(std::log10(e.se)) + 2 : 6;
    return fmt::format("{:.{}g}", x, static_cast<int>(std::clamp(digits, 1.0, 16.0)));
  };
  return fmt::format("{} to {}", end(e.lower), end(e.upper));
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
  for (const EstimateRow& e : report.estimates) {
    table.rows.push_back(
        {e.estimator == report.estimates[0].estimator ? e.h : "", e.estimator,
         with_error(e.estimate, e.se), interval_text(e),
         e.worth < 1e18 ? Field(static_cast<uint64_t>(std::round(e.worth))) : Field(e.worth),
         join(flag_names(e.flags))});
    heavy = heavy || std::count(e.flags.begin(), e.flags.end(), Flag::heavy_tail) > 0;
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
  text +=
      "worth: how many accepted draws plain averaging would need for the same standard error.\n";
  if (heavy) {
    text += wrapped(
        "heavy-tail: the tail of h looks too heavy for a finite variance (the integral of its "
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
  return report.footnote.empty() ? text : text + wrapped(report.footnote);
}

}  // namespace

std::string EstimateResult::render(Format format) const {
  check_is_plain(format);
  if (format == Format::table) return as_table(*this);
  if (format == Format::csv) return full_grid(*this).csv();
  Json rows = json_rows(full_grid(*this));
  for (size_t k = 0; k < estimates.size(); ++k) rows[k]["flags"] = flag_names(estimates[k].flags);
  Json json{{"n", n ? Json(*n) : Json()}, {"proposals", proposals}, {"acceptance", acceptance}};
  if (seed) json["seed"] = *seed;
  json["estimates"] = std::move(rows);
  json["warnings"] = warnings;
  return json_text(json);
}

}  // namespace salvage
