#include "runner/cli/drawing.hpp"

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
  announce_cost(cell.expected_proposals(), draws * cell.scheme->cost / real(engine.threads()),
                cell.scheme->rough_acceptance());
}

}  // namespace salvage::cli
