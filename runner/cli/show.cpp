#include "command.hpp"
#include "salvage/front_end.hpp"
#include "salvage/suite.hpp"

namespace salvage::cli {
namespace {

int show_main(const Given& given) {
  print(predefined_suites()[front_end::read_choice("suite", given.all("SUITE")[0], suite_names())]
            .text);
  return 0;
}

}  // namespace

Command show_command() {
  return {"show",
          "Print a predefined suite as TOML, to copy and change",
          "salvage show gamma > study.toml",
          {{"SUITE", "", "a name from salvage list", Option::Kind::required}},
          show_main};
}

}  // namespace salvage::cli
