#include "salvage/verbs/rerun.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int rerun_main(const Given& given) {
  const RerunResult result = call(rerun, {given.all("DIR")[0]}, given);
  print(result.render(Format::table));
  return result.identical ? 0 : static_cast<int>(Fault::failed);
}

}  // namespace

Command rerun_command() {
  return {"rerun",
          "Recompute a run from its folder alone, and compare",
          "salvage rerun first-study",
          {folder_argument(), threads_option()},
          rerun_main};
}

}  // namespace salvage::cli
