#include "salvage/verbs/sample.hpp"
#include "draw_output.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int sample_main(const Given& given) {
  const std::optional<std::string> plot = plot_from(given);
  DrawOutput output(given);
  const SampleRequest request{
      .problem = problem_from(given),
      .n = *given.count("-n", 1, max_n),
      .seed = seed_from(given),
      .max_proposals = given.count("--max-proposals", 1, max_proposal_count),
      .all = given.has("--all"),
      .chart = plot.has_value(),
      .sink = output.sink()};
  const SampleResult result = call(sample, request, given);
  output.finish();
  if (plot) write_plot(*plot, result.chart);
  return 0;
}

}  // namespace

Command sample_command() {
  std::vector<Option> options = drawing_options();
  options.insert(
      options.end(),
      {{"--all", "", "print every proposal, with its w and its flag", Option::Kind::toggle},
       plot_option("a histogram against the target, or in several dimensions a corner plot"),
       format_option(draw_formats)});
  return {"sample", "Draw from a target, and print the values",
          "salvage sample --target 'density(exp(-x^4))' -n 1000 --seed 1 > draws.csv", options,
          sample_main};
}

}  // namespace salvage::cli
