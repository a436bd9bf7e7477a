#include "core/base/text.hpp"
#include "runner/cli/options.hpp"
#include "runner/io/console.hpp"
#include "runner/suite/suite.hpp"

namespace salvage::cli {
namespace {

int show(const Value& options) {
  const std::string& name = options.at("suite", "").as_choice(names_of(predefined_suites()));
  print(find_named(predefined_suites(), name)->text);
  return 0;
}

}  // namespace

Command show_command() {
  return {"show",
          "Print a predefined suite as TOML, to copy and change",
          "salvage show gamma > study.toml",
          {{"SUITE", "", "a name from salvage list", Option::Kind::required}},
          show};
}

}  // namespace salvage::cli
