#include "core/summary/histogram.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// Enough to place the ends of a picture.
constexpr double sample_size = 4096;

// Values of h, at even steps of the running sum of w.
std::vector<double> typical_values(Run& run, const Expr& h, double mean_w) {
  const Program program({h});
  const double step = mean_w * run.counts.proposals[0] / sample_size;
  std::vector<double> values;
  double left = step / 2;
  run.read([&](const Tile& tile) {
    const Scratch column(1, tile.size());
    program.run(tile.z, column.data(), tile.size());
    for (size_t j = 0; j < tile.size(); ++j) {
      for (left -= tile.w[j]; left < 0; left += step) values.push_back(column[0][j]);
    }
  });
  return values;
}

}  // namespace

Histogram::Histogram(Run& run, const Provenance& provenance, const Expr& h,
                     const Estimators& estimators, const MeanWeight& weight)
    : bins(typical_values(run, h, weight.mean), weight.effective_draws), shares(estimators.size()) {
  std::vector<Expr> insides;
  for (size_t k = 0; k < bins.count; ++k)
    insides.push_back(both(less_equal(bins.edge(k), h), less(h, bins.edge(k + 1))));
  const Program program(insides);
  Estimation estimation(estimators, provenance, program, bins.count, Estimation::Extras::errors);
  estimation.estimate(run);
  for (size_t e = 0; e < estimators.size(); ++e) {
    for (size_t k = 0; k < bins.count; ++k)
      shares[e].push_back({estimation.value(k, e)[0], estimation.standard_error(k, e)[0]});
  }
}

}  // namespace salvage
