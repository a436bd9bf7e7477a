#include "runner/folder/record.hpp"

#include <fstream>

#include "core/base/text.hpp"
#include "core/simd/path.hpp"
#include "runner/io/json.hpp"

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

namespace salvage {
namespace {

std::string cpu_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return std::string(trim(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

uint64_t count_at(const Json& json, const std::string& key, uint64_t least = 0,
                  uint64_t most = ~uint64_t{0}) {
  const Json& value = json.at(key);
  if (value.is_number_unsigned() && value >= least && value <= most) return value;
  throw std::out_of_range(key + " is not a count in its range");
}

RunRecord from_json(const Json& json) {
  RunRecord record{.format = count_at(json, "format", 1)};
  if (record.format > folder_format) return record;
  record.numerics = count_at(json, "numerics");
  record.complete = json.at("complete");
  record.seed = count_at(json, "seed");
  record.goal.replications = count_at(json, "replications", 1, max_replications);
  if (!json.at("precision").is_null()) record.goal.precision = json.at("precision");
  if (const Json& shard = json.at("shard"); !shard.is_null()) {
    record.goal.is_shard = true;
    record.goal.shards = count_at(shard, "of", 1, max_shards);
    record.goal.shard = count_at(shard, "number", 1, record.goal.shards);
  }
  record.suite_name = json.at("suite");
  record.suite_digest = json.at("suite_digest");
  record.work_digest = json.value("work_digest", "");
  record.results_digest = json.at("results_digest");
  record.versions = json.at("versions");
  record.proposals = count_at(json, "proposals");
  record.seconds = json.at("seconds");
  return record;
}

}  // namespace

std::map<std::string, std::string> RunRecord::current_versions() {
  return {{"salvage", std::string(version())},
          {"boost", SALVAGE_BOOST},
          {"sleef", SALVAGE_SLEEF},
          {"onetbb", SALVAGE_TBB},
#ifdef __GLIBC__
          {"glibc", gnu_get_libc_version()},
#endif
          {"compiler", __VERSION__},
          {"fma", simd::has_fma() ? "yes" : "no"}};
}

RunRecord RunRecord::parse(const std::string& text, const std::string& path) {
  RunRecord record;
  try {
    if (std::count(text.begin(), text.end(), '[') + std::count(text.begin(), text.end(), '{') >
        2000) {
      throw std::length_error("it has too many brackets");
    }
    record = from_json(Json::parse(text));
  } catch (const std::exception& error) {
    throw bad_input(
        fmt::format("{} is damaged, or is not ours: {}", path, excerpt(error.what(), 160)),
        "restore it from a copy, or use another folder");
  }
  if (record.format <= folder_format) return record;
  throw bad_input(fmt::format("{} has format {}, and this salvage knows formats up to {}", path,
                              record.format, folder_format),
                  "use a newer salvage");
}

std::string RunRecord::text() const {
  return json_text(
      {{"format", format},
       {"numerics", numerics},
       {"complete", complete},
       {"suite", suite_name},
       {"seed", seed},
       {"replications", goal.replications},
       {"precision", goal.precision.value_or(unknown)},
       {"shard", goal.is_shard ? Json{{"number", goal.shard}, {"of", goal.shards}} : Json()},
       {"proposals", proposals},
       {"seconds", seconds},
       {"suite_digest", suite_digest},
       {"work_digest", work_digest},
       {"results_digest", results_digest},
       {"versions", versions},
       {"cpu", cpu_name()},
       {"latest",
        {{"simd", simd::name_of(simd::active_path())},
         {"threads", latest.threads},
         {"ranks", latest.ranks},
         {"proposals", latest.proposals},
         {"seconds", latest.seconds}}}});
}

std::string RunRecord::with_work_digest(const std::string& text, const std::string& digest) {
  Json json = Json::parse(text);
  json["work_digest"] = digest;
  return json_text(json);
}

}  // namespace salvage
