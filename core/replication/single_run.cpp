#include "core/replication/single_run.hpp"

#include "core/simd/scratch.hpp"
#include "core/stats/pareto_tail.hpp"

namespace salvage {
namespace {

// A tile hands on no more of its largest deviations than this, which is more than its share.
constexpr size_t tile_top = 256;
constexpr size_t max_tail = 4096;

// How h spreads about its estimate, under the flags or, for want of them, under w.
struct Spread {
  double weight = 0, squares = 0, fourths = 0, count = 0;
  std::vector<double> largest{};
  double floor = 0;  // what a deviation must reach to be among them

  // How many terms the variance rests on, in effect. A normal sample of n has n/3.
  [[nodiscard]] bool has_few_terms() const { return !(squares * squares > 10 * fourths); }

  void keep_largest(size_t size) {
    if (largest.size() <= size) return;
    const auto last = largest.begin() + static_cast<std::ptrdiff_t>(size - 1);
    std::nth_element(largest.begin(), last, largest.end(), std::greater<>());
    floor = *last;
    largest.resize(size);
  }
};

Spread spread_of(Run& run, const Expr& h, double centre, bool has_flags, Run::Extent extent) {
  const Program deviation({abs_of(h - centre)});
  Spread spread;
  const auto visit = [&](const Tile& tile, Lanes* part) {
    const Scratch values(1, tile.size());
    deviation.run(tile.z, values.data(), tile.size());
    const double* const weights = has_flags ? tile.accepted : tile.w;
    double* const large = values[0];
    size_t kept = 0;
    Spread own;
    for (size_t j = 0; j < tile.size(); ++j) {
      const double weight = weights[j];
      const double size = weight > 0 ? large[j] : 0;
      own.weight += weight;
      own.squares += weight * size * size;
      own.fourths += square(weight * size * size);
      own.count += real(weight > 0);
      large[kept] = weight * size;
      kept += weight * size > spread.floor ? 1 : 0;
    }
    if (kept > tile_top) std::nth_element(large, large + tile_top, large + kept, std::greater<>());
    kept = std::min(kept, tile_top);
    part[0] = {own.weight, own.squares, own.fourths, own.count, real(kept)};
    for (size_t k = 0; k < kept; ++k) part[1 + k / lane_count][k % lane_count] = large[k];
  };
  const auto merge = [&](const Lanes* part) {
    spread.weight += part[0][0];
    spread.squares += part[0][1];
    spread.fourths += part[0][2];
    spread.count += part[0][3];
    for (size_t k = 0; real(k) < part[0][4]; ++k)
      spread.largest.push_back(part[1 + k / lane_count][k % lane_count]);
    if (spread.largest.size() > 2 * max_tail) spread.keep_largest(max_tail);
  };
  run.fold(1 + tile_top / lane_count, visit, merge, extent);
  // The size of the tail is that of Pareto-smoothed importance sampling.
  spread.keep_largest(
      1 + static_cast<size_t>(
              std::min({spread.count / 5, 3 * std::sqrt(spread.count), real(max_tail - 1)})));
  return spread;
}

}  // namespace

std::vector<SingleEstimate> single_estimates(Run& run, const Provenance& provenance,
                                             const std::vector<Integrand>& integrands,
                                             const Estimators& estimators, size_t dimension) {
  const bool has_flags = provenance.has(Need::flags);
  const Program program = compile(integrands);
  const Estimators computed = has_flags ? with_baseline(estimators) : estimators;
  Estimation estimation(computed, provenance, program, integrands.size(), true);
  std::vector<SingleEstimate> estimates;
  const size_t reference = has_flags ? place_of_baseline(computed) : 0;
  estimation.estimate(run);
  for (size_t f = 0; f < integrands.size(); ++f) {
    const Integrand& h = integrands[f];
    for (size_t e = 0; e < computed.size(); ++e) {
      if (!std::isfinite(estimation.value(f, e)[0])) throw not_finite_error(h, run, dimension);
    }
    const double centre = estimation.value(f, reference)[0];
    // The stored draws are enough to judge a tail, but may miss a rare event.
    Spread spread = spread_of(run, h.formula, centre, has_flags, Run::Extent::stored);
    if (spread.has_few_terms())
      spread = spread_of(run, h.formula, centre, has_flags, Run::Extent::whole);
    const double shape = pareto_shape(spread.largest);
    const bool heavy = shape > 0.5 || h.truth.infinite_moment == 1 || h.truth.infinite_moment == 2;
    const bool few =
        spread.weight < 50 || (spread.has_few_terms() && !heavy && !h.formula.is_constant());
    const double variance =
        has_flags ? square(estimation.standard_error(f, reference)[0]) * run.counts.accepted[0]
                  : spread.squares / spread.weight;
    for (size_t e = 0; e < estimators.size(); ++e) {
      const double error = estimation.standard_error(f, e)[0];
      const double worth = variance > 0 && error > 0 ? variance / square(error) : unknown;
      estimates.push_back({f, e, estimation.value(f, e)[0], error, worth, shape, heavy, few});
    }
  }
  return estimates;
}

void for_weights(Run& run, const Provenance& provenance, const Estimators& estimators,
                 FunctionRef<void(const Tile&, double* const* weights)> take) {
  const Program one({1});
  Estimation estimation(estimators, provenance, one, 1, false);
  estimation.estimate(run);
  run.read([&](const Tile& tile) {
    const Scratch weights(estimators.size(), tile.size());
    for (size_t e = 0; e < estimators.size(); ++e) estimation.weights(tile, e, weights[e]);
    take(tile, weights.data());
  });
}

}  // namespace salvage
