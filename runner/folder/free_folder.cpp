#include "runner/folder/free_folder.hpp"

#include "core/base/text.hpp"
#include "runner/folder/file_names.hpp"
#include "runner/io/files.hpp"

namespace salvage {
namespace {

// What file managers, editors and file systems leave in any folder.
bool is_litter(std::string_view name) {
  constexpr auto names = std::to_array<std::string_view>(
      {".DS_Store", ".localized", "Icon\r", "Thumbs.db", "desktop.ini", "Desktop.ini", ".directory",
       ".gitkeep", ".keep", ".gitignore", ".ipynb_checkpoints", ".snakemake_timestamp",
       "lost+found"});
  return name.starts_with("._") || name.starts_with(".nfs") ||
         std::find(names.begin(), names.end(), name) != names.end();
}

}  // namespace

// run.json is the first thing written, so a start that was cut short has left only these.
void check_can_hold_a_run(const std::string& folder, const std::string& remedy) {
  if (folder.empty()) throw bad_input("the name of the folder is empty", remedy);
  if (!exists(folder) || exists(folder + "/" + file_name::record)) return;
  if (!is_folder(folder)) throw bad_input(folder + " is a file, not a folder", remedy);
  for (const std::string& name : names_in(folder)) {
    if (name == file_name::lock || name == file_name::record + std::string(NewFile::suffix) ||
        is_litter(name))
      continue;
    throw bad_input(fmt::format("{} holds other files, such as {}, and is not a run folder", folder,
                                excerpt(name)),
                    remedy);
  }
}

}  // namespace salvage
