#include "core/estimator/methods.hpp"

#include "core/estimator/tile_list.hpp"
#include "tests/support/helpers.hpp"

namespace salvage::test {
namespace {

// Over every sequence of moves and stays.
std::vector<double> by_enumeration(const std::vector<double>& log_ratios) {
  std::vector<double> occupancy(log_ratios.size());
  for (unsigned moves = 1; moves < 1U << log_ratios.size(); moves += 2) {
    std::vector<size_t> path{0};
    double chance = 1;
    for (size_t i = 1; i < log_ratios.size(); ++i) {
      const double from = log_ratios[path.back()];
      const double move = log_ratios[i] >= from ? 1 : std::exp(log_ratios[i] - from);
      chance *= (moves >> i & 1U) != 0 ? move : 1 - move;
      path.push_back((moves >> i & 1U) != 0 ? i : path.back());
    }
    for (const size_t j : path) occupancy[j] += chance;
  }
  return occupancy;
}

TEST_CASE("Metropolis weights match enumeration on short chains") {
  Stream stream(1, 0);
  for (size_t trial = 0; trial < 300; ++trial) {
    std::vector<double> log_ratios(1 + trial % 11);
    for (double& value : log_ratios) {
      const double kind =
          stream.uniform();  // ties, points outside the target, and ratios that underflow
      value = kind < 0.1   ? -infinity
              : kind < 0.2 ? -1
                           : 3 * std::log(stream.uniform()) - (kind < 0.3 ? 2000 : 0);
    }
    const std::vector<double> unused(log_ratios.size());
    TileList run({log_ratios.data(), unused.data(), unused.data()}, log_ratios.size());
    const std::unique_ptr<Weigher> weigher = method::mean_occupancy.make({});
    weigher->prepare(run);
    std::array<double, 2 * lane_count> weights{};
    weigher->weigh(run.tiles()[0], weights.data());
    const std::vector<double> exact = by_enumeration(log_ratios);
    for (size_t j = 0; j < exact.size(); ++j) CHECK_NEAR(weights.at(j), exact[j], 1e-13);
  }
}

}  // namespace
}  // namespace salvage::test
