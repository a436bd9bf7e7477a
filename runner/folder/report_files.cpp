#include "runner/folder/report_files.hpp"

#include "core/base/text.hpp"
#include "runner/folder/saved_run.hpp"
#include "runner/io/files.hpp"
#include "runner/report/page.hpp"

namespace salvage {
namespace {

// Ours are called EXPERIMENT-KIND-NUMBER.svg.
bool is_our_figure(std::string_view name) {
  if (name.ends_with(NewFile::suffix)) name.remove_suffix(NewFile::suffix.size());
  if (!name.ends_with(".svg")) return false;
  const std::vector<std::string> parts = split(name.substr(0, name.size() - 4), '-');
  const auto is_number = [](const std::string& text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
  };
  return parts.size() == 3 && is_number(parts[0]) && is_number(parts[2]);
}

}  // namespace

void remove_report(const std::string& folder) {
  const std::string figures = folder + "/" + file_name::figures;
  remove_path(folder + "/" + file_name::report);
  if (!is_folder(figures)) return;
  for (const std::string& name : names_in(figures)) {
    if (is_our_figure(name)) remove_path(fmt::format("{}/{}", figures, name));
  }
}

ReportResult write_report(const std::string& folder, const Results& results, const Goal& goal,
                          Call& call) {
  const Report report(results, goal, call);
  const std::string as_private_as = folder + "/" + file_name::results;
  ReportResult written{folder + "/" + file_name::report};
  make_folder(folder + "/" + file_name::figures);
  // They can be made again at any time, so they need not wait for the disk.
  for (const auto& [name, svg] : report.figures)
    write_file(
        written.figures.emplace_back(fmt::format("{}/{}/{}", folder, file_name::figures, name)),
        svg, Sync::no, as_private_as);
  write_file(written.page, report.html, Sync::no, as_private_as);
  return written;
}

}  // namespace salvage
