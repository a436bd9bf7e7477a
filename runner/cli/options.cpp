#include "options.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "salvage/front_end.hpp"

namespace salvage::cli {

Option seed_option() {
  return {"--seed", "N", "the seed of all random numbers; with none, one is picked and printed"};
}

std::optional<uint64_t> seed_from(const Given& given) {
  return given.count("--seed", 0, ~uint64_t{0});
}

Option threads_option() {
  return {"--threads", "N",
          "how many threads to use (default: every core); results do not depend on it"};
}

Option functions_option() {
  return {"--h", "FORMULA", "a function whose mean is wanted; give as many as you like",
          Option::Kind::many_required};
}

std::vector<Function> functions_from(const Given& given) {
  return {given.all("--h").begin(), given.all("--h").end()};
}

Option estimators_option() {
  return {"--estimators", "A,B",
          "from ar, rb, cv, snis, iar, iar_rescaled and mis (default: ar,rb)"};
}

std::vector<std::string> estimators_from(const Given& given) {
  const std::optional<std::string> listed = given.text("--estimators");
  return listed ? front_end::read_list(*listed, ',') : std::vector<std::string>();
}

double read_share(const std::string& option, std::string text) {
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.pop_back();
  return front_end::read_number(option, text) / (is_percent ? 100 : 1);
}

Option quantiles_option() {
  return {"--quantiles", "P,Q",
          "quantiles of each h with their intervals, such as 0.025,0.5,0.975"};
}

std::vector<double> quantiles_from(const Given& given) {
  std::vector<double> ps;
  if (const std::optional<std::string> listed = given.text("--quantiles")) {
    for (const std::string& text : front_end::read_list(*listed, ','))
      ps.push_back(read_share("--quantiles", text));
  }
  return ps;
}

Option format_option(const std::vector<std::string>& formats) {
  return {"--format", "FORMAT",
          fmt::format("of standard output: {} (default: {})", fmt::join(formats, ", "), formats[0]),
          Option::Kind::one, formats};
}

Format format_from(const Given& given, const std::vector<std::string>& formats) {
  static const std::map<std::string, Format> by_name{
      {"table", Format::table},       {"csv", Format::csv},     {"json", Format::json},
      {"markdown", Format::markdown}, {"latex", Format::latex}, {"npy", Format::npy}};
  return by_name.at(formats[front_end::read_choice(
      "--format", given.text("--format").value_or(formats[0]), formats)]);
}

void print_results(const RunResult& results, Format format) {
  const bool is_bold = format == Format::table && takes_escape_codes();
  // A table has no controls but our own.
  results.write(format, is_bold ? print_as_it_is : print, is_bold);
}

Option folder_argument() {
  return {"DIR", "", "a folder that salvage run --out has written", Option::Kind::required};
}

Option let_option() {
  return {"--let", "'NAME = FORMULA'", "a name for other formulas to use; give as many as you like",
          Option::Kind::many};
}

Let let_from(const Given& given) {
  Let let;
  if (!given.has("--let")) return let;
  for (const std::string& text : given.all("--let")) {
    const size_t arrow = text.find("<-");
    const size_t sign = std::min(text.find('='), arrow);
    const std::string name = front_end::read_list(text.substr(0, sign), '=')[0];
    if (sign == std::string::npos || text.compare(sign, 2, "==") == 0) {
      throw bad_usage(fmt::format("--let: \"{}\" defines no name", front_end::excerpt(text)),
                      "write it as in --let 't = a + b*dose'");
    }
    if (!let.emplace(name, text.substr(sign + (sign == arrow ? 2 : 1))).second)
      throw bad_usage(fmt::format("--let: {} is defined twice", front_end::excerpt(name)),
                      "keep one");
  }
  return let;
}

std::vector<Option> pair_options() {
  return {
      {"--target", "DISTRIBUTION", "such as 'gamma(2.5, rate=1)' or 'density(exp(-x^4))'",
       Option::Kind::required},
      {"--proposal", "DISTRIBUTION",
       "what to draw from; a ? in it is tuned (default: an envelope is built)"},
      {"--data", "FILE", "a table whose columns the formulas can use"},
      let_option(),
      {"--starts", "X1,X2",
       "a point near a mode that the search for an envelope might miss; give as many as you like",
       Option::Kind::many}};
}

std::vector<Option> drawing_options() {
  std::vector<Option> all = pair_options();
  all.insert(all.end(), {{"--bound", "M", "with f <= M g; it is checked (default: the least)"},
                         {"--log-bound", "LOG_M", "its logarithm, instead"},
                         {"-n", "N", "how many draws to accept", Option::Kind::required},
                         {"--max-proposals", "N",
                          "stop with an error after this many (default: about a minute's worth)"},
                         seed_option(),
                         threads_option()});
  return all;
}

Problem problem_from(const Given& given) {
  std::vector<std::vector<double>> starts;
  for (const std::string& listed :
       given.has("--starts") ? given.all("--starts") : std::vector<std::string>()) {
    starts.emplace_back();
    for (const std::string& text : front_end::read_list(listed, ','))
      starts.back().push_back(front_end::read_number("--starts", text));
  }
  return {.target = Formula(given.all("--target")[0]),
          .proposal = given.text("--proposal"),
          .bound = given.text("--bound"),
          .log_bound = given.text("--log-bound"),
          .data_file = given.text("--data"),
          .let = let_from(given),
          .starts = starts};
}

Option plot_option(const std::string& what) { return {"--plot", "FILE.svg", "draw " + what}; }

std::optional<std::string> plot_from(const Given& given) {
  std::optional<std::string> plot = given.text("--plot");
  std::string lower = plot.value_or(".svg");
  std::transform(lower.begin(), lower.end(), lower.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  if (lower.ends_with(".svg")) return plot;
  throw bad_usage(fmt::format("--plot: \"{}\" does not end in .svg", front_end::excerpt(*plot)),
                  "plots are written as SVG");
}

void write_plot(const std::string& path, const std::string& svg) {
  if (svg.empty()) throw bad_usage("--plot: there is nothing finite to draw", "leave --plot out");
  front_end::save(path, svg);
}

}  // namespace salvage::cli
