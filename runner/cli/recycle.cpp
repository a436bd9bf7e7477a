#include "salvage/verbs/recycle.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int recycle_main(const Given& given) {
  const Format format = format_from(given, plain_formats);
  const std::optional<std::string> plot = plot_from(given);
  const RecycleRequest request{.file = given.text("FILE"),
                               .h = functions_from(given),
                               .w = given.text("--w"),
                               .log_w = given.text("--log-w"),
                               .accepted = given.text("--accepted"),
                               .u = given.text("--u"),
                               .acceptance_rate = given.text("--acceptance-rate"),
                               .estimators = estimators_from(given),
                               .weights_out = given.text("--weights-out"),
                               .let = let_from(given),
                               .importance = given.has("--importance"),
                               .quantiles = quantiles_from(given),
                               .chart = plot.has_value()};
  const RecycleResult result = call(recycle, request, given);
  print(result.render(format));
  if (plot) write_plot(*plot, result.chart);
  return 0;
}

}  // namespace

Command recycle_command() {
  return {
      "recycle",
      "Get better estimates from the log of your own rejection sampler",
      "salvage recycle log.csv --h x --h 'x > 1'",
      {{"FILE", "", "a table with one row per proposal, in the order drawn; - for standard input",
        Option::Kind::required},
       functions_option(),
       let_option(),
       {"--w", "COLUMN", "the chance of acceptance, f/(M g) (default: w)"},
       {"--log-w", "COLUMN", "its logarithm, instead"},
       {"--importance", "", "w is a ratio f/g with no bound, known up to a constant",
        Option::Kind::toggle},
       {"--accepted", "COLUMN", "whether the proposal was accepted (default: accepted)"},
       {"--u", "COLUMN", "the uniform that was compared with w, instead"},
       {"--acceptance-rate", "RATE", "the exact rate, which iar, iar_rescaled and mis need"},
       estimators_option(),
       quantiles_option(),
       plot_option("the histogram of each h, recycled and of the accepted draws alone"),
       {"--weights-out", "FILE", "write each row's weights, one column per estimator"},
       format_option(plain_formats)},
      recycle_main};
}

}  // namespace salvage::cli
