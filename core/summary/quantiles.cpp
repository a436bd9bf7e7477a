#include "core/summary/quantiles.hpp"

#include "core/base/careful_sum.hpp"
#include "core/base/text.hpp"
#include "core/estimator/estimation.hpp"
#include "core/estimator/polled_run.hpp"
#include "core/estimator/tile_list.hpp"
#include "core/replication/single_run.hpp"

namespace salvage {
namespace {

// Each proposal takes a value for each h, and these: its w and flag, its weight, and an entry of
// the sorted list.
constexpr double values_beside_h = 6, most_values = 2.5e8;

// So many are sorted in a tenth of a second.
constexpr size_t sorted_at_once = size_t{1} << 20U;

// Where so many draws are expected, there are none 2.5% of the time.
constexpr double fewest_beyond = 3.7;

struct Entry {
  double h;
  size_t draw;
  bool operator<(const Entry& other) const { return h < other.h; }
};

void sort_in_pieces(std::span<Entry> entries, FunctionRef<void()> poll) {
  poll();
  if (entries.size() <= sorted_at_once) return std::sort(entries.begin(), entries.end());
  const size_t half = entries.size() / 2;
  std::nth_element(entries.begin(), entries.begin() + std::ssize(entries) / 2, entries.end());
  sort_in_pieces(entries.first(half), poll);
  sort_in_pieces(entries.subspan(half), poll);
}

// Columns of each h, then w, then the flags.
Columns held_columns(Run& run, const Program& h, size_t functions) {
  Columns held(functions + 2, static_cast<size_t>(run.counts.proposals[0]));
  size_t length = 0;
  run.read([&](const Tile& tile) {
    std::vector<double*> places(held.data(), held.data() + functions + 2);
    for (double*& place : places) place += length;
    h.run(tile.z, places.data(), tile.size());
    std::copy_n(tile.w, tile.size(), places[functions]);
    std::copy_n(tile.accepted, tile.size(), places[functions + 1]);
    length += tile.draws();
  });
  return held;
}

// The distribution function that one estimator gives.
class WeightedValues {
 public:
  WeightedValues(const std::vector<Entry>& sorted, const std::vector<double>& weights)
      : sorted_(sorted) {
    // In units of the largest, equal weights are 1 and their sums exact.
    const double unit = *std::max_element(weights.begin(), weights.end());
    CarefulSum sum;
    double highest = -infinity;
    double squares = 0;
    reached_.reserve(sorted.size());
    for (size_t k = 0; k < sorted.size(); ++k) {
      sum.add(weights[sorted[k].draw] / unit);
      squares += square(weights[sorted[k].draw] / unit);
      if (weights[sorted[k].draw] != 0) last_ = k;
      if (k + 1 == sorted.size() || sorted[k] < sorted[k + 1])
        highest = std::max(highest, sum.total());
      reached_.push_back(highest);
    }
    effective_draws = square(sum.total()) / squares;
    // Those of iar and mis sum to 1 only on average.
    whole_ = std::abs(sum.total() * unit - 1) < 1e-9 ? sum.total() : 1 / unit;
  }

  // NaN if p is beyond them.
  [[nodiscard]] double quantile(double p) const {
    const auto first = std::lower_bound(reached_.begin(), reached_.end(), p * whole_);
    return p > 0 && first != reached_.end()
               ? sorted_[static_cast<size_t>(first - reached_.begin())].h
               : unknown;
  }

  [[nodiscard]] double largest() const { return sorted_[last_].h; }

  double effective_draws;

 private:
  const std::vector<Entry>& sorted_;
  std::vector<double> reached_;  // the highest sum so far, as a weight may be negative
  double whole_;
  size_t last_ = 0;
};

// Woodruff's interval is the quantiles at p plus or minus 1.96 times the standard error of the
// share of h <= q. Where many draws have the value q, that of the share of h < q counts as well.
void add_quantiles(Run& held, const Provenance& provenance, const Estimator& estimator,
                   const std::vector<Entry>& sorted, std::span<Quantile> quantiles) {
  std::vector<double> weights;
  weights.reserve(static_cast<size_t>(held.counts.proposals[0]));
  for_weights(held, provenance, {&estimator}, [&](const Tile& tile, double* const* v) {
    weights.insert(weights.end(), v[0], v[0] + tile.draws());
  });
  const WeightedValues values(sorted, weights);
  const Expr h = Expr::variable(0);
  std::vector<Expr> shares;
  std::vector<bool> are_tied;
  for (Quantile& q : quantiles) {
    q.value = values.quantile(q.p);
    const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), Entry{q.value, 0});
    are_tied.push_back(last - first > 1);
    shares.push_back(less_equal(h, q.value));
    shares.push_back(last - first > 1 ? less(h, q.value) : shares.back());
  }
  const Program program(shares);
  Estimation estimation({&estimator}, provenance, program, shares.size(),
                        Estimation::Extras::errors);
  estimation.estimate(held);
  for (size_t k = 0; k < quantiles.size(); ++k) {
    Quantile& q = quantiles[k];
    const double reach = z_95 * std::max(estimation.standard_error(2 * k, 0)[0],
                                         estimation.standard_error(2 * k + 1, 0)[0]);
    // An atom at an end of the range holds whatever is beyond it.
    q.lower = values.quantile(are_tied[k] ? std::max(q.p - reach, 1e-300) : q.p - reach);
    q.upper = values.quantile(are_tied[k] && q.value == values.largest() ? q.p : q.p + reach);
    // There may be no draw beyond it to show an error.
    if (q.p * values.effective_draws < fewest_beyond) q.lower = unknown;
    if ((1 - q.p) * values.effective_draws < fewest_beyond) q.upper = unknown;
    if (std::isnan(q.value + reach) || (q.value == values.largest() && !are_tied[k]))
      q.lower = q.upper = unknown;
  }
}

}  // namespace

void check_room_for_quantiles(double proposals, size_t functions) {
  const double most = std::floor(most_values / (real(functions) + values_beside_h));
  if (proposals <= most) return;
  throw bad_input(
      fmt::format(
          "quantiles of {} can be taken of {} proposals at most, as all are held in memory, "
          "and there are about {:.3g}",
          counted(functions, "function"), with_commas(static_cast<uint64_t>(most)), proposals),
      "use fewer draws, or fewer functions at a time");
}

std::vector<Quantile> quantiles_of(Run& run, const Provenance& provenance, const Program& h,
                                   size_t functions, const Estimators& estimators,
                                   std::span<const double> ps, FunctionRef<void()> poll) {
  check_room_for_quantiles(run.counts.proposals[0], functions);
  const auto length = static_cast<size_t>(run.counts.proposals[0]);
  const Columns columns = held_columns(run, h, functions);
  const double* const w = columns[functions];
  std::vector<Quantile> quantiles;
  std::vector<Entry> sorted;
  sorted.reserve(length);
  for (size_t f = 0; f < functions; ++f) {
    sorted.clear();
    for (size_t j = 0; j < length; ++j) {
      if (w[j] > 0 && !std::isnan(columns[f][j])) sorted.push_back({columns[f][j], j});
    }
    sort_in_pieces(sorted, poll);
    TileList tiles({columns[f], w, columns[functions + 1]}, length);
    PolledRun held(tiles, poll);
    for (size_t e = 0; e < estimators.size(); ++e) {
      for (const double p : ps) quantiles.push_back({f, e, p, unknown, unknown, unknown});
      add_quantiles(held, provenance, *estimators[e], sorted, std::span(quantiles).last(ps.size()));
    }
  }
  return quantiles;
}

}  // namespace salvage
