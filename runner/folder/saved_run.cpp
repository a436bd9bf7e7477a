#include "runner/folder/saved_run.hpp"

#include "runner/io/encoding.hpp"
#include "runner/io/files.hpp"

namespace salvage {
namespace {

constexpr size_t max_record_bytes = size_t{1} << 20U;
constexpr size_t max_results_bytes = size_t{1} << 30U;
constexpr size_t max_checkpoint_bytes = size_t{16} << 30U;

RunRecord read_record(const std::string& folder) {
  const std::string path = folder + "/" + file_name::record;
  if (exists(path)) return RunRecord::parse(read_file(path, max_record_bytes), path);
  throw bad_input(fmt::format("{} is not a run folder: {}", folder,
                              exists(folder) ? "it has no run.json" : "it does not exist"),
                  "name a folder that salvage run --out has written");
}

}  // namespace

SavedRun::SavedRun(std::string path) : folder(std::move(path)), record(read_record(folder)) {}

Suite SavedRun::suite() const {
  const std::string path = path_of(file_name::suite);
  size_t files = 0;
  Suite saved = parse_suite(
      decode_text(read_file(path, max_suite_bytes), path), path, [&](const std::string& written) {
        return read_file(path_of(file_name::data(written, files++, record.format)), max_data_bytes);
      });
  saved.name = record.suite_name;
  if (saved.work_digest == record.work_digest) saved.digest = record.suite_digest;
  return saved;
}

bool SavedRun::adopt(Suite& given) const {
  if (given.digest == record.suite_digest) return true;
  const std::optional<Suite> own = record.work_digest.empty() ? suite_if_original() : std::nullopt;
  if (given.work_digest != (own ? own->work_digest : record.work_digest)) return false;
  given.digest = record.suite_digest;
  return true;
}

Suite SavedRun::original_suite() const {
  Suite saved = suite();
  if (saved.digest == record.suite_digest) return saved;
  throw bad_input(
      fmt::format("{} or its data have been edited since the run", path_of(file_name::suite)),
      "restore them; to run a changed suite, use a new folder");
}

std::optional<Suite> SavedRun::suite_if_original() const {
  try {
    return original_suite();
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::optional<Plan> SavedRun::plan() const {
  const std::string path = path_of(file_name::plan);
  if (record.format == 1 || !exists(path)) return std::nullopt;
  const std::string text = read_file(path, max_checkpoint_bytes);
  try {
    return Plan::parse(text);
  } catch (const Error& error) {
    throw Error(Fault::failed, fmt::format("{} is damaged: {}", path, error.cause()),
                "nothing has been changed; remove that file, and the study is planned again, with "
                "its saved work kept");
  }
}

Study SavedRun::study(Suite suite, Call& call) const {
  const std::optional<Plan> stored = plan();
  Study study = plan_study(std::move(suite), call, stored.value_or(Plan{}));
  try {
    if (const std::optional<Checkpoint> saved = stored ? std::nullopt : checkpoint(study))
      saved->impose_on(study);
  } catch (const Error&) {
    return study;  // whatever needs the checkpoint will report it
  }
  if (study.is_replanned && !(stored && stored->is_replanned)) {
    call.warn(fmt::format(
        "{} holds {}, and this version of salvage, on this machine, finds other bounds or "
        "acceptance rates than it was run with. Its saved replications are kept as they are, and "
        "any new ones use the new bounds",
        folder, stored ? "only part of a plan" : "no plan"));
  }
  return study;
}

std::string SavedRun::record_text() const {
  return read_file(path_of(file_name::record), max_record_bytes);
}

std::string SavedRun::results_text() const {
  return read_file(path_of(file_name::results), max_results_bytes);
}

bool SavedRun::has_edited_results() const {
  return record.complete && exists(path_of(file_name::results)) &&
         Digest().add(results_text()).hex() != record.results_digest;
}

std::vector<std::string> SavedRun::edits() const {
  std::vector<std::string> found;
  if (has_edited_results()) found.emplace_back("results.csv has been edited");
  if (!suite_if_original()) found.emplace_back("suite.toml or its data have been edited");
  return found;
}

std::optional<Checkpoint> SavedRun::checkpoint(const Study& study) const {
  const std::string older = path_of(file_name::older_checkpoint);
  const std::string path =
      exists(path_of(file_name::checkpoint)) ? path_of(file_name::checkpoint) : older;
  if (!exists(path)) return std::nullopt;
  const std::string bytes = read_file(path, max_checkpoint_bytes);
  try {
    Checkpoint saved = Checkpoint::decode(bytes);
    if (saved.seed == record.seed && saved.suite_digest == record.suite_digest && saved.fits(study))
      return saved;
    throw Error(Fault::failed, "it is of another suite or seed than run.json");
  } catch (const Error& error) {
    throw Error(
        Fault::failed, fmt::format("{} is damaged: {}", path, error.what()),
        fmt::format("nothing has been changed; remove that file, and the command that made the "
                    "folder goes on from {}",
                    path != older && exists(older) ? "the checkpoint before it" : "the start"));
  }
}

Checkpoint SavedRun::final_checkpoint(const Study& study) const {
  std::optional<Checkpoint> last = checkpoint(study);
  if (last && last->total(&Tally::proposals) == record.proposals) return std::move(*last);
  throw bad_input(folder + " has lost its last checkpoint", "give its run command again");
}

}  // namespace salvage
