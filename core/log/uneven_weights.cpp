#include "core/log/uneven_weights.hpp"

#include "core/stats/largest.hpp"
#include "core/stats/pareto_tail.hpp"

namespace salvage {
namespace {

// Those of Pareto-smoothed importance sampling.
constexpr size_t fewest_in_the_tail = 5;
constexpr double largest_index = 0.7;

// A few rows that carry all the weight may leave no tail to fit.
constexpr double enough_draws = 50, least_share = 0.2;

// Weights that are this even have no tail, though a small cluster above the rest can look like one.
constexpr double even_share = 0.9;

}  // namespace

double pareto_index_of_weights(Run& run) {
  double count = 0;
  run.read([&](const Tile& tile) {
    count += real(std::count_if(tile.w, tile.w + tile.draws(), [](double w) { return w > 0; }));
  });
  const size_t wanted = ParetoTail::values_for(count);
  std::vector<double> largest;
  double least = -infinity;
  run.read([&](const Tile& tile) {
    std::copy_if(tile.w, tile.w + tile.draws(), std::back_inserter(largest),
                 [&](double w) { return w > least; });
    least = std::max(least, keep_largest(largest, wanted));
  });
  return ParetoTail(largest, fewest_in_the_tail).index();
}

std::optional<std::string> unevenness_warning(double pareto_index, double effective_draws,
                                              double rows) {
  const bool are_few = effective_draws < std::min(enough_draws, least_share * rows);
  const bool is_heavy = pareto_index > largest_index && effective_draws < even_share * rows;
  if (!are_few && !is_heavy) return std::nullopt;
  return fmt::format(
      "the weights are too uneven to trust any estimate or its error: {}their effective sample "
      "size "
      "is {:.0f} of {:.0f} rows; draw from a proposal that is wider, or nearer the target",
      pareto_index > largest_index
          ? fmt::format("their Pareto index is {:.2f}, above {}, and ", pareto_index, largest_index)
          : "",
      effective_draws, rows);
}

}  // namespace salvage
