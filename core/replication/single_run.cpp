#include "core/replication/single_run.hpp"

#include "core/formula/stable.hpp"
#include "core/replication/spread.hpp"
#include "core/simd/scratch.hpp"
#include "core/stats/pareto_tail.hpp"

namespace salvage {
namespace {

// An interval is unreliable with fewer effective draws, or fewer effective terms in its variance.
constexpr double enough_draws = 50, enough_terms = 10;

// With so many terms the accepted draws alone give the variance of h to 3%, and no estimator's own
// weights need be gone through.
constexpr double ample_terms = 1000;

// An error below this share of an estimate is only its rounding, as for a constant h.
constexpr double rounding_of_a_mean = 1e-15;

// The fewest values from which a fit gives a shape worth the name.
constexpr size_t fewest_in_a_tail = 20;

// The stored draws are enough to judge a tail, but may miss a rare event.
Spread sufficient_spread(Run& run, const Expr& h, double centre, TileWeights weights,
                         Tails* tails = nullptr) {
  const Program deviation({safeguarded(h) - centre});
  const Spread stored = spread_of(run, deviation, weights, Run::Extent::stored, tails);
  return stored.effective_terms() > enough_terms
             ? stored
             : spread_of(run, deviation, weights, Run::Extent::whole, tails);
}

// What quadrature or the range of h has shown outranks a fit.
bool is_heavy(const Integrand& h, const ParetoTail& upper, const ParetoTail& lower) {
  if (h.truth.infinite_moment == 1 || h.truth.infinite_moment == 2) return true;
  Ranges anywhere({});
  const bool is_bounded = std::isfinite(anywhere.of(stable_value(h.formula, anywhere)).magnitude());
  return !h.truth.has_variance && !is_bounded && (upper.is_heavy() || lower.is_heavy());
}

}  // namespace

SingleEstimates single_estimates(Run& run, const Provenance& provenance,
                                 const std::vector<Integrand>& integrands,
                                 const Estimators& estimators,
                                 const std::vector<std::string>& coordinates) {
  const bool has_flags = provenance.has(Need::flags);
  const Program program = compile(integrands);
  const Estimators computed = has_flags ? with_baseline(estimators) : estimators;
  Estimation estimation(computed, provenance, program, integrands.size(),
                        Estimation::Extras::errors_and_mean_weight);
  std::vector<SingleEstimate> estimates;
  const size_t reference = has_flags ? place_of_baseline(computed) : 0;
  estimation.estimate(run);
  for (size_t f = 0; f < integrands.size(); ++f) {
    const Integrand& h = integrands[f];
    for (size_t e = 0; e < computed.size(); ++e) {
      if (!std::isfinite(estimation.value(f, e)[0])) throw not_finite_error(h, run, coordinates);
    }
    Tails tails;
    const Spread plain = sufficient_spread(
        run, h.formula, estimation.value(f, reference)[0],
        [&](const Tile& tile, double* /*space*/) { return has_flags ? tile.accepted : tile.w; },
        &tails);
    const ParetoTail upper(tails[0], fewest_in_a_tail);
    const ParetoTail lower(tails[1], fewest_in_a_tail);
    const bool heavy = is_heavy(h, upper, lower);
    for (size_t e = 0; e < estimators.size(); ++e) {
      const double value = estimation.value(f, e)[0];
      const double error = estimation.standard_error(f, e)[0];
      const auto own_weights = [&](const Tile& tile, double* space) -> const double* {
        estimation.weights(tile, e, space);
        return space;
      };
      const bool is_plain = e == reference || !has_flags || plain.effective_terms() > ample_terms;
      const Spread own = is_plain ? plain : sufficient_spread(run, h.formula, value, own_weights);
      const double variance =
          is_plain && has_flags
              ? square(estimation.standard_error(f, reference)[0]) * run.counts.accepted[0]
              : own.variance();
      const bool few =
          !(own.effective_draws() >= enough_draws) ||
          (!(own.effective_terms() > enough_terms) && !heavy && !h.formula.is_constant());
      estimates.push_back({f, e, value, error,
                           variance > 0 && error > rounding_of_a_mean * std::abs(value)
                               ? variance / square(error)
                               : unknown,
                           std::fmax(upper.index(), lower.index()), heavy, few});
    }
  }
  return {estimates, estimation.mean_weight(run.counts)};
}

void for_weights(Run& run, const Provenance& provenance, const Estimators& estimators,
                 FunctionRef<void(const Tile&, double* const* weights)> take) {
  const Program one({1});
  Estimation estimation(estimators, provenance, one, 1, Estimation::Extras::none);
  estimation.estimate(run);
  run.read([&](const Tile& tile) {
    const Scratch weights(estimators.size(), tile.size());
    for (size_t e = 0; e < estimators.size(); ++e) estimation.weights(tile, e, weights[e]);
    take(tile, weights.data());
  });
}

}  // namespace salvage
