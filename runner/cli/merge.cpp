#include "salvage/verbs/merge.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int merge_main(const Given& given) {
  const Format format = format_from(given, result_formats);
  print_results(call(merge, {given.all("DIR"), given.all("--out")[0]}, given), format);
  return 0;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the shards of a study into one run folder",
          "salvage merge part-1 part-2 part-3 --out whole",
          {{"DIR", "", "the folder of each shard, in any order", Option::Kind::many_required},
           {"--out", "DIR", "the folder to write", Option::Kind::required},
           format_option(result_formats)},
          merge_main};
}

}  // namespace salvage::cli
