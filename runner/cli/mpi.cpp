// MPI is linked into the program alone, so that users of the library do not need it.
#include "mpi.hpp"

#include <algorithm>
#include <cstdlib>

#include "console.hpp"

#if SALVAGE_HAS_MPI
#include <mpi.h>
#endif

namespace salvage::cli {

size_t launched_ranks() {
  // Open MPI; MPICH and its kin; and Slurm's srun, if it has been told to start MPI.
  for (const char* const name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",
        std::getenv("PMIX_RANK") != nullptr ? "SLURM_STEP_NUM_TASKS" : "PMI_SIZE"}) {
    if (const char* const size = std::getenv(name))
      return std::max(std::strtoul(size, nullptr, 10), 1UL);
  }
  return 1;
}

#if SALVAGE_HAS_MPI

namespace {

// A failed call ends the whole job, which is MPI's default.
class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int value = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &value);
    MPI_Comm_rank(MPI_COMM_WORLD, &value);
    rank = static_cast<size_t>(value);
    MPI_Comm_size(MPI_COMM_WORLD, &value);
    size = static_cast<size_t>(value);
  }
  ~MpiCluster() override { MPI_Finalize(); }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;

  std::string broadcast(std::string message) override {
    int length = static_cast<int>(message.size());
    MPI_Bcast(&length, 1, MPI_INT, 0, MPI_COMM_WORLD);
    message.resize(static_cast<size_t>(length));
    MPI_Bcast(message.data(), length, MPI_CHAR, 0, MPI_COMM_WORLD);
    return message;
  }

  // One message a rank, as all of them together could overflow the offsets of MPI_Gatherv.
  std::vector<std::string> gather(const std::string& message) override {
    if (rank > 0) {
      MPI_Send(message.data(), static_cast<int>(message.size()), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
      return {};
    }
    std::vector<std::string> messages{message};
    for (int sender = 1; sender < static_cast<int>(size); ++sender) {
      MPI_Status status;
      int length = 0;
      MPI_Probe(sender, 0, MPI_COMM_WORLD, &status);
      MPI_Get_count(&status, MPI_CHAR, &length);
      std::string& received = messages.emplace_back(static_cast<size_t>(length), '\0');
      MPI_Recv(received.data(), length, MPI_CHAR, sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    return messages;
  }
};

}  // namespace

std::unique_ptr<Cluster> join_cluster() {
  auto cluster = std::make_unique<MpiCluster>();
  if (cluster->size == launched_ranks()) return cluster;
  throw bad_usage(
      fmt::format("{} ranks were launched, but MPI sees {}", launched_ranks(), cluster->size),
      "use the launcher of the MPI that salvage was built with");
}

#else

std::unique_ptr<Cluster> join_cluster() {
  throw bad_usage(
      fmt::format(
          "this build has no MPI, and was started as {} ranks, each of which would do all the work",
          launched_ranks()),
      "install Open MPI and build again, or split the study with --shard I/K and merge");
}

#endif

}  // namespace salvage::cli
