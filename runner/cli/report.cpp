#include "salvage/verbs/report.hpp"
#include "terminal.hpp"

namespace salvage::cli {
namespace {

int report_main(const Given& given) {
  print(call(report, {given.all("DIR")[0]}, given).render(Format::table));
  return 0;
}

}  // namespace

Command report_command() {
  return {"report",
          "Write a run folder's report.html and figures again",
          "salvage report first-study",
          {folder_argument()},
          report_main};
}

}  // namespace salvage::cli
