#include "salvage/verbs/replay.hpp"
#include "draw_output.hpp"
#include "salvage/suite.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int replay_main(const Given& given) {
  DrawOutput output(given);
  const ReplayRequest request{given.all("DIR")[0], *given.count("--cell", 1, max_replications),
                              *given.count("--replication", 1, max_replications), output.sink()};
  call(replay, request, given);
  output.finish();
  return 0;
}

}  // namespace

Command replay_command() {
  return {"replay",
          "Print the draws of one replication of a saved run",
          "salvage replay first-study --cell 1 --replication 42",
          {folder_argument(),
           {"--cell", "C", "as in the column cell of the results, from 1", Option::Kind::required},
           {"--replication", "R", "from 1", Option::Kind::required},
           format_option(draw_formats)},
          replay_main};
}

}  // namespace salvage::cli
