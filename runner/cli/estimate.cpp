#include "salvage/verbs/estimate.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int estimate_main(const Given& given) {
  const Format format = format_from(given, plain_formats);
  const std::optional<std::string> plot = plot_from(given);
  const EstimateRequest request{
      .problem = problem_from(given),
      .n = *given.count("-n", 1, max_n),
      .h = functions_from(given),
      .estimators = estimators_from(given),
      .seed = seed_from(given),
      .max_proposals = given.count("--max-proposals", 1, max_proposal_count),
      .quantiles = quantiles_from(given),
      .chart = plot.has_value()};
  const EstimateResult result = call(estimate, request, given);
  print(result.render(format));
  if (plot) write_plot(*plot, result.chart);
  return 0;
}

}  // namespace

Command estimate_command() {
  std::vector<Option> options = drawing_options();
  options.insert(options.end(),
                 {functions_option(), estimators_option(), quantiles_option(),
                  plot_option("the histogram of each h, recycled and of the accepted draws alone"),
                  format_option(plain_formats)});
  return {
      "estimate", "Estimate means under a target from one run, with standard errors",
      "salvage estimate --target 'student_t(3)' --proposal 'cauchy(0, 1)' -n 1e5 --h x --h 'x > 2'",
      options, estimate_main};
}

}  // namespace salvage::cli
