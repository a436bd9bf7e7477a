#include "runner/cli/drawing.hpp"

#include "core/base/text.hpp"
#include "runner/io/console.hpp"
#include "runner/io/files.hpp"
#include "runner/study/envelope_keys.hpp"
#include "runner/study/execution.hpp"

namespace salvage::cli {

std::vector<Option> pair_options() {
  return {{"--target", "DISTRIBUTION", "such as 'gamma(2.5, rate=1)' or 'density(exp(-x^4))'",
           Option::Kind::required},
          {"--proposal", "DISTRIBUTION",
           "what to draw from; a ? in it is tuned (default: an envelope is built)"},
          {"--data", "FILE", "a table whose columns sum(...) can run over"}};
}

Scope scope_from(const Value& options) {
  return {.data = read_data(
              options, [](const std::string& file) { return read_file(file, max_data_bytes); })};
}

Option plot_option(const std::string& what) { return {"--plot", "FILE.svg", "draw " + what}; }

const Value* plot_from(const Value& options) {
  const Value* const plot = options.find("plot");
  if (plot == nullptr || lower_case(plot->text).ends_with(".svg")) return plot;
  throw plot->error(fmt::format("\"{}\" does not end in .svg", excerpt(plot->text)),
                    "plots are written as SVG");
}

void write_plot(const Value& plot, Chart chart) {
  if (!chart.prune()) throw plot.error("there is nothing finite to draw", "leave --plot out");
  write_file(plot.text, chart.svg());
}

Drawing::Drawing(const Value& options) : engine(threads_from(options)), scope(scope_from(options)) {
  cell.n = options.at("n", "").as_count(1, max_n);
  cell.scheme = scheme =
      std::make_shared<AcceptReject>(ready_envelope(read_envelope(options, scope), options, scope));
  set_limit(cell, options);
}

std::vector<Option> Drawing::options() {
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

void Drawing::announce(double draws) const {
  if (!scheme->verdict.empty()) warn(scheme->verdict);
  announce_cost(cell.expected_proposals(), draws * cell.scheme->work_each / real(engine.threads()),
                cell.scheme->rough_acceptance());
}

}  // namespace salvage::cli
