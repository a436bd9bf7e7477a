#include "options.hpp"
#include "salvage/suite.hpp"

namespace salvage::cli {
namespace {

int list_main(const Given& given) {
  print(render_predefined_suites(format_from(given, plain_formats)));
  return 0;
}

}  // namespace

Command list_command() {
  return {"list",
          "Name the predefined suites",
          "salvage list",
          {format_option(plain_formats)},
          list_main};
}

}  // namespace salvage::cli
