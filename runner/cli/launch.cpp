#include "launch.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "mpi.hpp"
#include "salvage/front_end.hpp"
#include "salvage/suite.hpp"

namespace salvage::cli {
namespace {

// Open MPI; MPICH and its kin; and Slurm's srun, if it has been told to start MPI.
size_t launched_ranks() {
  const char* size = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (size == nullptr) size = std::getenv("PMI_SIZE");
  if (size == nullptr && std::getenv("PMIX_RANK") != nullptr)
    size = std::getenv("SLURM_STEP_NUM_TASKS");
  return size == nullptr ? 1 : std::max(std::strtoul(size, nullptr, 10), 1UL);
}

enum class Wish { automatic, off, on };

Wish wish_of(const Given& given) {
  const char* const text = std::getenv("SALVAGE_MPI");
  if (given.has("--no-mpi")) return Wish::off;
  if (text == nullptr || *text == '\0') return Wish::automatic;
  return static_cast<Wish>(front_end::read_choice("SALVAGE_MPI", text, {"auto", "off", "on"}));
}

std::string options_of(const Given& given) {
  std::string text;
  for (const char* const flag :
       {"SUITE", "--seed", "--replications", "--precision", "--out", "--shard", "--format"})
    text += given.text(flag).value_or("") + '\0';
  return text;
}

// What the same options stand for in this rank's directory. It is empty on a node that cannot see
// the suite, as only rank 0 needs to.
std::string digest_of_paths_and_suite(const Given& given) {
  const std::string suite = given.all("SUITE")[0];
  const std::vector<std::string> predefined = suite_names();
  std::error_code ignored;
  std::ostringstream meaning;
  if (std::count(predefined.begin(), predefined.end(), suite) == 0) {
    if (!std::filesystem::is_regular_file(suite, ignored)) return "";
    meaning << std::filesystem::absolute(suite, ignored) << std::ifstream(suite).rdbuf();
  }
  if (given.has("--out")) meaning << std::filesystem::absolute(given.all("--out")[0], ignored);
  return std::to_string(std::hash<std::string>()(meaning.str()));
}

bool all_agree(Cluster& cluster, const std::string& text) {
  const std::vector<std::string> texts = cluster.gather(text);
  std::set<std::string> kinds(texts.begin(), texts.end());
  kinds.erase("");
  return cluster.broadcast(kinds.size() <= 1 ? "yes" : "no") == "yes";
}

}  // namespace

std::unique_ptr<Cluster> cluster_for(const Given& given) {
  const Wish wish = wish_of(given);
  const size_t ranks = launched_ranks();
  if (wish == Wish::off || ranks == 1) return nullptr;
  std::unique_ptr<Cluster> cluster =
      wish == Wish::on || knows_the_launcher() ? start_mpi() : nullptr;
  if (!cluster || cluster->size != ranks) {
    if (!given.has("--shard"))
      tell(fmt::format(
          "warning: this is one of {} tasks, but {}, so it works alone; --no-mpi says "
          "that this is meant, and --shard I/K splits a study without MPI",
          ranks,
          has_mpi() ? "not of the MPI that salvage was built with" : "this build has no MPI"));
    return nullptr;
  }
  if (all_agree(*cluster, options_of(given)) &&
      all_agree(*cluster, digest_of_paths_and_suite(given)))
    return cluster;
  if (cluster->rank == 0) tell("the ranks have been given different runs, so each works alone");
  return nullptr;
}

}  // namespace salvage::cli
