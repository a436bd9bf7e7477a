#include "runner/report/page.hpp"

#include "core/base/text.hpp"
#include "runner/report/conclusions.hpp"
#include "runner/report/markup.hpp"
#include "runner/report/scheme_charts.hpp"
#include "salvage/version.hpp"

namespace salvage {
namespace {

// Beyond these a page is of no use to a reader, and results.csv has it all.
constexpr size_t max_charted_experiments = 24;
constexpr size_t max_table_rows = 4000;

constexpr std::string_view style = R"css(
body { font: 16px/1.5 Helvetica, Arial, sans-serif; color: #1a1a1a; background: white; max-width: 1180px;
       margin: 0 auto; padding: 12px 14px 40px; overflow-wrap: anywhere; }
h1 { font-size: 1.5em; line-height: 1.25; }
h2 { font-size: 1.25em; margin-top: 2em; padding-top: .5em; border-top: 1px solid #bbb; }
h3 { font-size: 1.05em; margin: 1.4em 0 .2em; }
p, ul { max-width: 52em; }
a { color: #0072B2; }
.quiet, figcaption { color: #555; font-size: .86em; }
.charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)); gap: 6px 20px; }
figure { margin: 0; max-width: 460px; break-inside: avoid; }
figcaption { padding: 0 10px 8px; line-height: 1.3; }
svg { width: 100%; height: auto; display: block; }
figure.wide { grid-column: 1 / -1; max-width: none; overflow-x: auto; }
figure.wide svg { width: auto; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: .86em; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 9px; text-align: right; white-space: nowrap; }
th { border-bottom: 1px solid #555; }
.text { text-align: left; }
tbody tr:nth-child(even) { background: #f3f3f3; }
pre { background: #f3f3f3; padding: 10px; font-size: .82em; white-space: pre-wrap; }
@media screen and (max-width: 700px) {
  table { font-size: .74em; }
  th, td { padding: 2px 5px; }
  .table::before { content: "Scroll sideways for more."; display: block; color: #555; font-size: .8em; }
}
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; }
  nav { display: none; }
  h2, h3 { break-after: avoid; }
  .charts { grid-template-columns: repeat(3, 1fr); }
  figure.wide svg { max-width: 100%; }
  .table { overflow: visible; }
  table { font-size: 7.5pt; }
  th, td { padding: 1px 4px; }
  .text { white-space: normal; overflow-wrap: normal; }
}
)css";

std::string element(std::string_view tag, std::string_view text, std::string_view attributes = "") {
  return fmt::format("<{0}{1}>{2}</{0}>\n", tag, attributes, xml_text(text));
}

std::string aside(std::string_view text) { return element("p", text, " class=\"quiet\""); }

std::string bullets(const std::vector<std::string>& items) {
  std::string html;
  for (const std::string& item : items) html += element("li", item);
  return items.empty() ? "" : fmt::format("<ul>\n{}</ul>\n", html);
}

// The cell to picture: of the first setting, with the n nearest to 30.
size_t pictured_cell(const Study& study, const Section& section) {
  const size_t first = section.rows[0].cell;
  const std::vector<uint64_t>& sizes = study.suite.experiments[section.experiment].sizes;
  const auto distance = [](uint64_t n) { return std::abs(std::log(real(n) / 30)); };
  return first + static_cast<size_t>(std::min_element(sizes.begin(), sizes.end(),
                                                      [&](uint64_t a, uint64_t b) {
                                                        return distance(a) < distance(b);
                                                      }) -
                                     sizes.begin());
}

class Writer {
 public:
  Writer(const Results& results, Report& report, Call& call)
      : results_(results), study_(results.study), report_(report), call_(call) {}

  std::string experiment(const Section& section) {
    const Experiment& experiment = study_.suite.experiments[section.experiment];
    std::string html = element("h2", experiment.name,
                               fmt::format(" id=\"experiment-{}\"", section.experiment + 1)) +
                       bullets(section.settings);
    if (section.experiment < max_charted_experiments) {
      html += group(pictures(section), section);
      for (const ChartGroup& charts : result_charts(results_, section))
        html += group(charts, section);
      if (experiment.functions.size() > max_charted_functions)
        html += aside("The other functions are in the table.");
    }
    const size_t rows = std::max<size_t>(max_table_rows / study_.suite.experiments.size(), 12);
    html += element("h3", "Table") + html_table(table_of(results_, section.pieces[0]), rows);
    if (section.rows.size() > rows)
      html += aside(fmt::format("These are the first {} of {}; results.csv has all.", rows,
                                counted(section.rows.size(), "row")));
    for (const std::string& note : section.notes) html += aside(note);
    return fmt::format("<section>\n{}</section>\n", html);
  }

 private:
  // Drawing again may reach a step or a point that the run itself never did.
  ChartGroup pictures(const Section& section) const {
    const size_t cell = pictured_cell(study_, section);
    try {
      Planner planner = call_.planner();
      return {"The draws of " + study_.label(cell),
              scheme_charts(*study_.whole_cell(cell, call_), results_.seed, planner)};
    } catch (const Error& error) {
      return {
          fmt::format("The draws of {} cannot be pictured: {}", study_.label(cell), error.what()),
          {}};
    }
  }

  std::string group(ChartGroup charts, const Section& section) {
    std::string html;
    for (Chart& chart : charts.charts) {
      if (!chart.prune()) continue;
      const std::string name = fmt::format("{}-{}-{}.svg", section.experiment + 1, chart.name,
                                           ++counts_[{section.experiment, chart.name}]);
      html +=
          fmt::format("<figure data-file=\"figures/{}\"{}>\n{}{}</figure>\n", name,
                      chart.picture && chart.picture->width > chart_width ? " class=\"wide\"" : "",
                      report_.figures.emplace_back(name, chart.svg()).second,
                      chart.caption.empty() ? "" : element("figcaption", chart.caption));
    }
    return element("h3", charts.heading) + fmt::format("<div class=\"charts\">\n{}</div>\n", html);
  }

  const Results& results_;
  const Study& study_;
  Report& report_;
  Call& call_;
  std::map<std::pair<size_t, std::string>, size_t> counts_;
};

std::string reproduction(const Results& results, const Goal& goal) {
  const std::string command = fmt::format(
      "salvage run suite.toml --seed {} --replications {}{}", results.seed, goal.replications,
      goal.precision ? fmt::format(" --precision {}", *goal.precision) : "");
  return element("h2", "To reproduce it", " id=\"reproduce\"") +
         element("p",
                 "In this folder, the first command computes these results again, and the second "
                 "checks them byte for byte.") +
         element("pre", command + "\nsalvage rerun .") + element("p", "This is suite.toml:") +
         element("pre", results.study.suite.text.substr(0, 200'000)) +
         aside(fmt::format("Written by salvage {}. Each chart is also a file under figures/.",
                           version()));
}

}  // namespace

Report::Report(const Results& results, const Goal& goal, Call& call) {
  const Suite& suite = results.study.suite;
  html = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, "
      "initial-scale=1\">\n{}<style>{}</style>\n</head>\n<body>\n",
      element("title", title_of(suite)), style);
  html += element("h1", title_of(suite)) +
          aside(fmt::format("{}; {}", counted(results.tallies.size(), "cell"), extent_of(results)));
  html += bullets(conclusions_of(results));
  if (!suite.note.empty()) html += element("p", suite.note);
  html += aside(fmt::format("{} In the charts, a vertical bar is a 95% Monte Carlo interval.",
                            column_legend));
  if (suite.experiments.size() > 1) {
    html += "<nav><p>";
    for (size_t e = 0; e < suite.experiments.size(); ++e) {
      html +=
          element("a", suite.experiments[e].name, fmt::format(" href=\"#experiment-{}\"", e + 1)) +
          "&middot;\n";
    }
    html += "<a href=\"#reproduce\">to reproduce it</a></p></nav>\n";
  }
  Writer writer(results, *this, call);
  for (const Section& section : sections_of(results)) html += writer.experiment(section);
  html += reproduction(results, goal) + "</body>\n</html>\n";
}

}  // namespace salvage
