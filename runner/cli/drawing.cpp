#include "runner/cli/drawing.hpp"

#include "runner/study/execution.hpp"
#include "runner/study/schemes.hpp"

namespace salvage::cli {

Drawing::Drawing(const Value& options) : engine(threads_from(options)) {
  cell.n = options.at("n", "").as_count(1, max_n);
  cell.scheme = read_accept_reject(options, scope);
  set_limit(cell, options);
}

std::vector<Option> Drawing::options() {
  return {{"--target", "DISTRIBUTION", "such as 'normal(0, 1)'", Option::Kind::required},
          {"--proposal", "DISTRIBUTION", "what to draw from"},
          {"--bound", "M", "with f <= M g; it is checked (default: the least)"},
          {"-n", "N", "how many draws to accept", Option::Kind::required},
          {"--max-proposals", "N",
           "stop with an error after this many (default: about a minute's worth)"},
          seed_option(),
          threads_option()};
}

void Drawing::announce(double draws) const {
  announce_cost(cell.expected_proposals(), draws * cell.scheme->cost / real(engine.threads()),
                1 / cell.scheme->proposals_per_unit);
}

}  // namespace salvage::cli
