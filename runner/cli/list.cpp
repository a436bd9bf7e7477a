#include "runner/cli/options.hpp"
#include "runner/io/console.hpp"
#include "runner/io/grid.hpp"
#include "runner/suite/suite.hpp"

namespace salvage::cli {
namespace {

int list(const Value& options) {
  const std::string format = format_from(options, plain_formats);
  Grid grid{.columns = {{"suite", false}, {"title", false}}};
  for (const PredefinedSuite& predefined : predefined_suites()) {
    const Suite suite = load_suite(std::string(predefined.name));
    grid.rows.push_back({suite.name, suite.title});
  }
  print(format == "csv" ? grid.csv() : format == "json" ? grid.json() : grid.aligned());
  return 0;
}

}  // namespace

Command list_command() {
  return {
      "list", "Name the predefined suites", "salvage list", {format_option(plain_formats)}, list};
}

}  // namespace salvage::cli
