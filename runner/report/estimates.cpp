#include "runner/report/estimates.hpp"

#include "core/base/text.hpp"
#include "runner/io/json.hpp"

namespace salvage {
namespace {

std::vector<std::string> flags_of(const SingleEstimate& estimate) {
  std::vector<std::string> flags;
  if (estimate.heavy_tail) flags.emplace_back("heavy-tail");
  if (estimate.few_draws) flags.emplace_back("few-draws");
  return flags;
}

Grid full_grid(const EstimateReport& report) {
  Grid grid{.columns = {{"h"},
                        {"estimator"},
                        {"estimate"},
                        {"se"},
                        {"lower"},
                        {"upper"},
                        {"worth"},
                        {"pareto_k"},
                        {"flags"}}};
  for (const SingleEstimate& e : report.estimates) {
    const double half_width = z_95 * e.standard_error;
    grid.rows.push_back({report.integrands[e.function].name,
                         std::string(report.estimators[e.estimator]->name), e.value,
                         e.standard_error, e.value - half_width, e.value + half_width,
                         std::round(e.worth), e.tail_shape, join(flags_of(e), ";")});
  }
  return grid;
}

std::string interval_text(const SingleEstimate& e) {
  if (std::isnan(e.standard_error)) return "";
  const auto end = [&](double side) {
    const double x = e.value + side * z_95 * e.standard_error;
    const double digits = e.standard_error > 0 ? std::floor(std::log10(std::abs(x))) -
                                                     std::floor(std::log10(e.standard_error)) + 2
                                               : 6;
    return fmt::format("{:.{}g}", x, static_cast<int>(std::clamp(digits, 1.0, 16.0)));
  };
  return fmt::format("{} to {}", end(-1), end(1));
}

std::string as_table(const EstimateReport& report) {
  Grid table{.columns = {{"h", false},
                         {"estimator", false},
                         {"estimate"},
                         {"95% interval", false},
                         {"worth"},
                         {"flags", false}}};
  bool heavy = false;
  bool few = false;
  for (const SingleEstimate& e : report.estimates) {
    table.rows.push_back(
        {e.estimator == 0 ? report.integrands[e.function].name : "",
         std::string(report.estimators[e.estimator]->name), with_error(e.value, e.standard_error),
         interval_text(e),
         e.worth < 1e18 ? Field(static_cast<uint64_t>(std::round(e.worth))) : Field(e.worth),
         join(flags_of(e))});
    heavy = heavy || e.heavy_tail;
    few = few || e.few_draws;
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
        "heavy-tail: the tail of h looks too heavy for a finite variance (its Pareto tail index is "
        "above 0.5, or "
        "the "
        "integral of its square diverges), so the interval is unreliable.",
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

std::string EstimateReport::in_format(const std::string& format) const {
  if (format == "table") return as_table(*this);
  if (format == "csv") return full_grid(*this).csv();
  Json rows = json_rows(full_grid(*this));
  for (size_t k = 0; k < estimates.size(); ++k) rows[k]["flags"] = flags_of(estimates[k]);
  Json json{{"n", n ? Json(*n) : Json()}, {"proposals", proposals}, {"acceptance", acceptance}};
  if (seed) json["seed"] = *seed;
  json["estimates"] = std::move(rows);
  json["warnings"] = warnings;
  return json_text(json);
}

}  // namespace salvage
