#include "runner/report/result_charts.hpp"

#include "core/estimator/estimation.hpp"
#include "runner/report/markup.hpp"

namespace salvage {
namespace {

constexpr size_t max_points = 300;  // of one series

// A column of the results, with its standard error.
struct Measure {
  std::string column, title, label;
  double Score::*value;
  double Score::*error;
  std::optional<double> reference{};
};

const Measure mse{"mse", "Error", "mean squared error", &Score::mse, &Score::mse_se};
const Measure variance{"variance", "Variance", "variance", &Score::variance, &Score::variance_se};
const Measure reduction{"reduction",       "Reduction against ar", "reduction (%)",
                        &Score::reduction, &Score::reduction_se,   0};
const Measure bias{"bias", "Bias", "bias", &Score::bias, &Score::bias_se, 0};
const Measure coverage{"coverage",       "Coverage",          "coverage of 95% intervals",
                       &Score::coverage, &Score::coverage_se, 0.95};

// Some cells, and what they are plotted against.
struct View {
  std::string condition;
  Chart::Axis axis;
  std::function<double(size_t cell)> x;  // NaN leaves the cell out
  bool is_joined = true;
};

Chart chart_of(const Results& results, const Section& section, size_t function, const View& view,
               const Measure& measure) {
  const StudyCell& first = results.study.cells[section.rows[0].cell];
  const std::string& h = first.integrands[function].name;
  Chart chart{measure.column,
              fmt::format("{} for {}{}", measure.title, h, view.condition),
              view.axis,
              {measure.label, !measure.reference},
              {},
              measure.reference};
  std::map<std::pair<bool, size_t>, Series> lines;
  for (const ResultRow& row : section.rows) {
    const Estimator& estimator = *results.study.cells[row.cell].estimators[row.estimator];
    const double x = view.x(row.cell);
    if (row.function != function || std::isnan(x) ||
        (&measure == &reduction && &estimator == &baseline_estimator()))
      continue;
    const auto line = [&](bool is_printed) -> Series& {
      const Series fresh{
          fmt::format("{}{}", estimator.name, is_printed ? ", printed" : ""),
          view.is_joined && !is_printed ? Series::Style::estimates : Series::Style::markers,
          ink_of(estimator.name),
          {},
          is_printed};
      return lines.try_emplace({is_printed, row.estimator}, fresh).first->second;
    };
    line(false).points.push_back({x, row.score.*measure.value, z_95 * row.score.*measure.error,
                                  fmt::format(R"( data-cell="{}" data-h="{}" data-estimator="{}")",
                                              row.cell + 1, xml_text(h), estimator.name)});
    if (&measure == &mse) line(true).points.push_back({x, results.published_mse(row)});
    if (row.has(Flag::infinite_variance) && !measure.reference) {
      chart.caption = "The variance is infinite for some of these, so their points never settle.";
    } else if (row.has(Flag::heavy_tail) && chart.caption.empty() && &measure != &bias &&
               &measure != &coverage) {
      chart.caption = "The tails are heavy, so these intervals are unreliable.";
    }
  }
  for (auto& entry : lines) {
    std::vector<Series::Point>& points = entry.second.points;
    std::stable_sort(points.begin(), points.end(),
                     [](const auto& a, const auto& b) { return a.x < b.x; });
    const size_t stride = divide_up(points.size(), max_points);
    size_t seen = 0;
    std::erase_if(points, [&](const Series::Point& /*point*/) { return seen++ % stride != 0; });
    if (stride > 1) chart.caption += fmt::format(" One cell in {} is shown.", stride);
    if (points.size() > 25) entry.second.style = Series::Style::markers;
    chart.series.push_back(std::move(entry.second));
  }
  return chart;
}

// Against the one param that varies, or else against the number of the combination.
View across_settings(const Study& study, const Experiment& experiment, size_t first_setting) {
  std::vector<size_t> varying;
  for (size_t k = 0; k < experiment.params.size(); ++k) {
    if (experiment.params[k].values.size() > 1) varying.push_back(k);
  }
  const uint64_t n = *std::max_element(experiment.sizes.begin(), experiment.sizes.end());
  const std::optional<size_t> param =
      varying.size() == 1 ? std::optional(varying[0]) : std::nullopt;
  Chart::Axis axis{"combination of params, in the order of the table", false, true};
  if (param) {
    const std::vector<double>& values = experiment.params[*param].values;
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    axis = {experiment.params[*param].name, *least > 0 && *most >= 8 * *least, false, true};
  }
  return {fmt::format(", n = {}", n), axis,
          [&study, n, param, first_setting](size_t c) {
            const StudyCell& cell = study.cells[c];
            return cell.n != n ? unknown
                   : param     ? cell.params[*param]
                               : real(cell.setting - first_setting + 1);
          },
          param.has_value()};
}

std::vector<View> views_of(const Study& study, const Section& section) {
  const Experiment& experiment = study.suite.experiments[section.experiment];
  const StudyCell& first = study.cells[section.rows.front().cell];
  const StudyCell& last = study.cells[section.rows.back().cell];
  const size_t settings = experiment.settings();
  std::vector<View> views;
  for (const StudyCell* shown : {&first, &last}) {
    if ((experiment.sizes.size() == 1 && settings > 1) || (settings == 1 && !views.empty())) break;
    const std::string params = study.params_text(*shown);
    views.push_back(
        {params.empty() ? "" : ", " + params, {"n", true, true, true}, [&study, shown](size_t c) {
           return study.cells[c].setting == shown->setting ? real(study.cells[c].n) : unknown;
         }});
  }
  if (settings > views.size()) views.push_back(across_settings(study, experiment, first.setting));
  return views;
}

}  // namespace

Ink ink_of(std::string_view estimator) {
  static const std::map<std::string_view, Ink> inks{
      {"ar", Ink::black},   {"rb", Ink::blue},    {"iar", Ink::vermilion},
      {"snis", Ink::green}, {"mis", Ink::purple}, {"iar_rescaled", Ink::orange}};
  return inks.contains(estimator) ? inks.at(estimator) : Ink::sky;
}

std::vector<ChartGroup> result_charts(const Results& results, const Section& section) {
  const Study& study = results.study;
  const StudyCell& first = study.cells[section.rows[0].cell];
  const std::vector<View> views = views_of(study, section);
  const View by_acceptance{", all cells",
                           {"acceptance rate"},
                           [&](size_t c) {
                             return real(results.tallies[c].accepted) /
                                    real(results.tallies[c].proposals);
                           },
                           false};
  std::vector<ChartGroup> groups;
  for (size_t f = 0; f < std::min(first.integrands.size(), max_charted_functions); ++f) {
    std::vector<Chart> charts;
    for (const View& view : views) {
      for (const Measure* measure : {std::isnan(first.integrands[f].truth.value) ? &variance : &mse,
                                     &reduction, &bias, &coverage}) {
        charts.push_back(chart_of(results, section, f, view, *measure));
      }
    }
    if (study.suite.experiments[section.experiment].settings() > 2)
      charts.push_back(chart_of(results, section, f, by_acceptance, reduction));
    groups.push_back({"h = " + first.integrands[f].name, std::move(charts)});
  }
  return groups;
}

}  // namespace salvage
