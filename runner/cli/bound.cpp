#include "salvage/verbs/bound.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int bound_main(const Given& given) {
  const Format format = format_from(given, plain_formats);
  const std::optional<std::string> plot = plot_from(given);
  const BoundResult result = call(bound, {problem_from(given), plot.has_value()}, given);
  const bool exists = result.status == BoundResult::Status::finite;
  print(result.render(format));
  if (plot && (exists || !result.chart.empty())) write_plot(*plot, result.chart);
  if (!exists) throw Error(Fault::invalid, result.message, result.remedy);
  return 0;
}

}  // namespace

Command bound_command() {
  std::vector<Option> options = pair_options();
  options.insert(options.end(),
                 {plot_option("the ratio f/g and its supremum"), format_option(plain_formats)});
  return {"bound", "Find the least M with f <= M g, or say why there is none",
          "salvage bound --target 'normal(0, 1)' --proposal 'cauchy(0, scale=?)'", options,
          bound_main};
}

}  // namespace salvage::cli
