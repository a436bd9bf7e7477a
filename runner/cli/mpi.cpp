// MPI is linked into the program alone, so that users of the library do not need it.
#include "mpi.hpp"

#include <cstdlib>

#if SALVAGE_HAS_MPI
#include <mpi.h>
#endif

namespace salvage::cli {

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

bool has_mpi() { return true; }

// Slurm sets PMI_SIZE for every task, and under that alone Open MPI aborts unless built for it.
bool knows_the_launcher() {
#ifdef OPEN_MPI
  return std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr || std::getenv("PMIX_RANK") != nullptr;
#else
  return std::getenv("PMI_FD") != nullptr || std::getenv("PMI_PORT") != nullptr ||
         std::getenv("PMIX_RANK") != nullptr;
#endif
}

std::unique_ptr<Cluster> start_mpi() { return std::make_unique<MpiCluster>(); }

#else

bool has_mpi() { return false; }
bool knows_the_launcher() { return false; }
std::unique_ptr<Cluster> start_mpi() { return nullptr; }

#endif

}  // namespace salvage::cli
