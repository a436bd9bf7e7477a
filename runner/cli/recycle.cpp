#include "core/base/text.hpp"
#include "runner/cli/options.hpp"
#include "runner/io/console.hpp"
#include "runner/io/files.hpp"
#include "runner/io/grid.hpp"
#include "runner/log/sampler_log.hpp"
#include "runner/report/estimates.hpp"

namespace salvage::cli {
namespace {

void write_weights(const std::string& path, const SamplerLog& log, const SingleRun& single,
                   const Estimators& estimators) {
  NewFile file(path);
  std::vector<std::string> names;
  for (const Estimator* estimator : estimators) names.emplace_back(estimator->name);
  file.write(join(names, ",") + "\n");
  const Columns weights(estimators.size(), TileList::tile_size);
  for (const Tile& tile : log.run.tiles()) {
    for (size_t e = 0; e < estimators.size(); ++e) single.weights(tile, e, weights[e]);
    file.write(number_rows({weights.data(), estimators.size()},
                           static_cast<size_t>(lane_total(tile.live_rows))));
  }
  file.commit();
}

int recycle(const Value& options) {
  const std::string format = format_from(options, plain_formats);
  const std::string& path = text_from(options, "file");
  const Value* const weights_out = options.find("weights_out");
  if (weights_out != nullptr &&
      is_same_file(path == "-" ? "/dev/stdin" : path, weights_out->text)) {
    throw weights_out->error("that is the log itself, which would be lost", "name another file");
  }
  InputFile file(path);
  TableReader table([&](std::string& bytes) { return file.read(bytes); },
                    path == "-" ? "standard input" : path);
  SamplerLog log(table, options);
  for (const std::string& warning : log.warnings) warn(warning);

  const bool has_flags = log.provenance.has(Need::flags);
  const bool has_rate = log.provenance.has(Need::rate);
  Estimators estimators = estimators_from(options, log.provenance);
  std::string footnote;
  if (options.find("estimators") == nullptr && !has_flags) {
    estimators = choose_estimators({"snis"}, log.provenance);
    note(fmt::format("only snis is given: every other estimator needs the flags, and {}",
                     log.provenance.lacks.at(Need::flags)));
  } else if (options.find("estimators") == nullptr && has_rate) {
    estimators = all_estimators();
  } else if (options.find("estimators") == nullptr) {
    footnote = "--estimators can add snis; iar, iar_rescaled and mis need --acceptance-rate.";
  }
  const SingleRun single(log.run, log.provenance, log.integrands, estimators, log.dimension);
  if (weights_out != nullptr) write_weights(weights_out->text, log, single, estimators);
  const Counts& counts = log.run.counts;
  print(EstimateReport{
      log.integrands,
      estimators,
      single.estimates,
      has_flags ? std::optional(static_cast<uint64_t>(counts.accepted[0])) : std::nullopt,
      static_cast<uint64_t>(counts.proposals[0]),
      log.acceptance,
      {},
      "",
      footnote,
      log.warnings}
            .in_format(format));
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
       {"--w", "COLUMN", "the chance of acceptance, f/(M g) (default: w)"},
       {"--log-w", "COLUMN", "its logarithm, instead"},
       {"--accepted", "COLUMN", "whether the proposal was accepted (default: accepted)"},
       {"--u", "COLUMN", "the uniform that was compared with w, instead"},
       {"--acceptance-rate", "RATE", "the exact rate, which iar, iar_rescaled and mis need"},
       estimators_option(),
       {"--weights-out", "FILE", "write each row's weights, one column per estimator"},
       format_option(plain_formats)},
      recycle};
}

}  // namespace salvage::cli
