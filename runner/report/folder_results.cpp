// What rerun and report say.
#include "runner/io/json.hpp"
#include "salvage/verbs/report.hpp"
#include "salvage/verbs/rerun.hpp"

namespace salvage {

std::string RerunResult::render(Format format) const {
  check_is_plain(format);
  if (format == Format::json) {
    return json_text({{"identical", identical},
                      {"complete", complete},
                      {"difference", difference},
                      {"likely_cause", likely_cause}});
  }
  if (format == Format::csv) {
    return Grid{
        {{"identical"}, {"complete"}, {"difference"}, {"likely_cause"}},
        {{fmt::format("{}", identical), fmt::format("{}", complete), difference, likely_cause}}}
        .csv();
  }
  if (!identical) return fmt::format("differs: {}\n  likely cause: {}\n", difference, likely_cause);
  return complete ? "identical\n" : "identical, as far as it goes: the run is unfinished\n";
}

std::string ReportResult::render(Format format) const {
  check_is_plain(format);
  if (format == Format::json) return json_text({{"page", page}, {"figures", figures}});
  if (format == Format::table) return page + "\n";
  Grid files{{{"file"}}, {{page}}};
  for (const std::string& figure : figures) files.rows.push_back({figure});
  return files.csv();
}

}  // namespace salvage
