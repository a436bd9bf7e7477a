#include "core/estimator/estimation.hpp"

#include "core/estimator/sums.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {

Estimation::Estimation(const Estimators& estimators, const Provenance& provenance, const Program& h,
                       size_t functions, Extras extras)
    : provenance_(provenance),
      h_(h),
      functions_(functions),
      with_errors_(extras != Extras::none),
      with_mean_weight_(extras == Extras::errors_and_mean_weight),
      values_(at(0, estimators.size() + (with_errors_ ? 1 : 0)) + (with_mean_weight_ ? 2 : 0)),
      errors_(values_.size()),
      divisors_(estimators.size()),
      influences_(values_.size()) {
  if (functions > max_functions)
    throw bad_input(
        fmt::format("there are {} functions h, and the limit is {}", functions, max_functions),
        "give fewer at a time");
  for (const Estimator* estimator : estimators) {
    const Method& method = *methods_.emplace_back(&estimator->method(provenance));
    if (with_errors_ && method.influence == nullptr)
      throw bad_input(fmt::format("{} has no standard error for such draws", estimator->name),
                      "repeat the run, and take the spread of its estimates");
    weighers_.push_back(method.make(provenance));
  }
}

const Lanes& Estimation::divisor_of(size_t estimator, const Counts& counts) {
  switch (methods_[estimator]->divisor) {
    case Method::Divisor::acceptances: return *(divisors_[estimator] = &counts.accepted);
    case Method::Divisor::own_sum:
      return *(divisors_[estimator] = &values_[at(functions_, estimator)]);
    case Method::Divisor::proposals: break;
  }
  // A last draw that was rejected has no weight.
  for (size_t lane = 0; lane < lane_count; ++lane)
    weighed_[lane] = counts.proposals[lane] + counts.last_flag[lane] - 1;
  return *(divisors_[estimator] = &weighed_);
}

void Estimation::sum_tile(const Tile& tile, Lanes* sums) const {
  const size_t sets = weighers_.size() + (with_errors_ ? 1 : 0);
  const Scratch columns(functions_ + std::min(sets, most_sets_of_weights), tile.size());
  std::array<const double*, max_functions> h;
  h_.run_in_place(tile.z, columns.data(), tile.size(), h.data());
  for (size_t first = 0; first < sets; first += most_sets_of_weights) {
    std::array<const double*, most_sets_of_weights> v{};
    const size_t count = std::min(sets - first, v.size());
    for (size_t k = 0; k < count; ++k) {
      double* const space = columns[functions_ + k];
      v[k] = first + k < weighers_.size() ? weighers_[first + k]->weigh(tile, space)
                                          : spread_weights(tile, space);
    }
    weighted_sums({v.data(), count}, {h.data(), functions_}, tile.rows, sums + at(0, first));
  }
  if (with_mean_weight_) weighted_sums({&tile.w, 1}, {&tile.w, 1}, tile.rows, sums + at_weight());
}

void Estimation::estimate(Run& run) {
  for (const auto& weigher : weighers_) weigher->prepare(run);
  run.sum(values_, [&](const Tile& tile, Lanes* sums) { sum_tile(tile, sums); });
  for (size_t e = 0; e < weighers_.size(); ++e)
    divide_all(&values_[at(0, e)], functions_, divisor_of(e, run.counts));
  if (with_errors_) find_standard_errors(run);
}

void Estimation::find_standard_errors(Run& run) {
  const Lanes* const spreads = &values_[at(0, methods_.size())];
  const auto for_each_estimate = [&](const auto& action) {
    for (size_t e = 0; e < methods_.size(); ++e) {
      for (size_t f = 0; f < functions_; ++f) action(f, e);
    }
  };
  for_each_estimate([&](size_t f, size_t e) {
    for (size_t lane = 0; lane < lane_count; ++lane) {
      Influence y = methods_[e]->influence({value(f, e)[lane], run.counts.accepted[lane],
                                            run.counts.proposals[lane] - run.counts.accepted[lane],
                                            provenance_.acceptance_rate, value(functions_, e)[lane],
                                            spreads[functions_][lane], spreads[f][lane]});
      const Lanes& draws =
          methods_[e]->uses(Need::flags) ? run.counts.accepted : run.counts.proposals;
      if (draws[lane] < y.least_draws) y.inflation = unknown;
      influences_[at(f, e)][lane] = y;
    }
  });
  if (with_mean_weight_)
    influences_[at_weight()].fill({.w = 1, .constant = -mean_weight(run.counts).mean});
  run.sum(errors_, [&](const Tile& tile, Lanes* sums) {
    const Scratch columns(functions_, tile.size());
    std::array<const double*, max_functions> h;
    h_.run_in_place(tile.z, columns.data(), tile.size(), h.data());
    for_each_estimate([&](size_t f, size_t e) {
      sums[at(f, e)] = influence_squares(tile, h[f], influences_[at(f, e)]);
    });
    if (with_mean_weight_)
      sums[at_weight()] = influence_squares(tile, tile.w, influences_[at_weight()]);
  });
  for_each_estimate([&](size_t f, size_t e) {
    // To first order every divisor is n, except for weights that ignore the flags.
    const Lanes& divisor = methods_[e]->uses(Need::flags) ? run.counts.accepted : *divisors_[e];
    for (size_t lane = 0; lane < lane_count; ++lane) {
      double& error = errors_[at(f, e)][lane];
      // Squares of values this small have underflowed.
      if (const double size = std::abs(value(f, e)[lane]);
          error < 1e-290 && size > 0 && size < 1e-130)
        error = unknown;
      error = std::sqrt(error * influences_[at(f, e)][lane].inflation) / divisor[lane];
    }
  });
}

MeanWeight Estimation::mean_weight(const Counts& counts) const {
  const double count = counts.proposals[0];
  const double total = values_[at_weight() + 1][0];
  return {total / count,
          count > 1 ? std::sqrt(errors_[at_weight()][0] / (count - 1) / count) : unknown,
          square(total) / values_[at_weight()][0]};
}

void Estimation::weights(const Tile& tile, size_t estimator, double* out) const {
  const double* const raw = weighers_[estimator]->weigh(tile, out);
  for (size_t j = 0; j < tile.size(); ++j)
    out[j] = raw[j] / (*divisors_[estimator])[j % lane_count];
}

}  // namespace salvage
