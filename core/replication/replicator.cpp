#include "core/replication/replicator.hpp"

#include "core/base/text.hpp"
#include "core/estimator/sums.hpp"

namespace salvage {
namespace {

constexpr std::array<bool, lane_count> all_lanes_complete{true, true, true, true,
                                                          true, true, true, true};

std::string replication_text(uint64_t replication) {
  return fmt::format("replication {}", replication + 1);
}

}  // namespace

Replicator::Replicator(const Cell& cell, uint64_t seed, Watcher watcher)
    : cell_(cell),
      h_(compile(cell.integrands)),
      estimators_(with_baseline(cell.estimators)),
      baseline_(place_of_baseline(estimators_)),
      estimation_(estimators_, cell.scheme->provenance, h_, cell.integrands.size(),
                  cell.coverage ? Estimation::Extras::errors : Estimation::Extras::none),
      along_(*cell.scheme, cell.key(seed), cell.n, cell.max_proposals,
             {.watcher = watcher, .chunk_size = cell.partition().chunk_size}),
      batch_values_(cell),
      watcher_(std::move(watcher)),
      errors_(cell.integrands.size() * estimators_.size(), batch_size + lane_count) {
  if (cell.partition().layout == Layout::across)
    across_.emplace(*cell.scheme, cell.key(seed), cell.n, cell.max_proposals);
}

Tally Replicator::run(uint64_t first, uint64_t count) {
  tally_ = {.replications = count};
  tally_.outputs.resize(cell_.integrands.size() * cell_.estimators.size());
  pending_ = 0;
  double unreported = 0;
  for (uint64_t next = first; next < first + count;) {
    if (!across_) {
      run_along(next++);
      continue;
    }
    const size_t lanes = std::min<uint64_t>(lane_count, first + count - next);
    across_->draw(next, lanes);
    const double proposals = lane_total(across_->counts.proposals);
    const bool all_complete = across_->complete == all_lanes_complete;
    if (all_complete && cell_.scheme->stops_at_nth_acceptance) {
      tally_.completed += lane_count;
      tally_.proposals += static_cast<uint64_t>(proposals);
      tally_.accepted += lane_count * cell_.n;
    } else {
      for (size_t lane = 0; lane < lanes; ++lane) {
        if (across_->overflowed(lane)) continue;
        note_end(across_->complete[lane], next + lane, across_->counts.proposals[lane],
                 static_cast<uint64_t>(across_->flags_set(lane)));
      }
    }
    record(*across_, next);
    unreported += proposals;
    if (watcher_ && (unreported * cell_.scheme->work_each > 1e7 || cell_.scheme->calls_user_code ||
                     next + lanes == first + count)) {
      watcher_(static_cast<uint64_t>(std::exchange(unreported, 0)));
    }
    for (size_t lane = 0; lane < lanes && !all_complete; ++lane) {
      if (!across_->overflowed(lane)) continue;
      run_along(next + lane, cell_.scheme->calls_user_code ? across_->head(lane) : LaneHead{});
    }
    next += lanes;
  }
  flush();
  return std::move(tally_);
}

void Replicator::run_along(uint64_t replication, const LaneHead& head) {
  along_.draw(replication, head);
  note_end(along_.complete[0], replication, along_.counts.proposals[0], along_.flags_set());
  record(along_, replication);
}

void Replicator::note_end(bool complete, uint64_t replication, double proposals,
                          uint64_t accepted) {
  if (!complete && !cell_.count_limits)
    throw cell_.limit_error(accepted).at(replication_text(replication));
  tally_.completed += complete ? 1 : 0;
  tally_.proposals += static_cast<uint64_t>(proposals);
  tally_.accepted += accepted;
}

void Replicator::record(Run& drawn, uint64_t first) {
  const bool all_complete = drawn.complete == all_lanes_complete;
  const size_t finished =
      all_complete
          ? lane_count
          : static_cast<size_t>(std::count(drawn.complete.begin(), drawn.complete.end(), true));
  if (finished == 0) return;
  Run& run = batch_values_.of(drawn, first);
  estimation_.estimate(run);
  for (size_t f = 0; f < cell_.integrands.size(); ++f) {
    const double truth = cell_.integrands[f].truth.value;
    const double centre = std::isnan(truth) ? 0 : truth;
    for (size_t e = 0; e < estimators_.size(); ++e) {
      const Lanes& values = estimation_.value(f, e);
      double* error = errors_[f * estimators_.size() + e] + pending_;
      if (all_complete && store_errors(values, centre, error)) continue;
      for (size_t lane = 0; lane < lane_count; ++lane) {
        if (!run.complete[lane]) continue;
        if (!std::isfinite(values[lane])) {
          throw not_finite_error(cell_.integrands[f], run, cell_.scheme->coordinates())
              .at(replication_text(first + lane));
        }
        *error++ = values[lane] - centre;
      }
    }
    if (cell_.coverage && !std::isnan(truth)) record_coverage(run, f);
  }
  pending_ += finished;
  if (pending_ >= batch_size) flush();
}

void Replicator::record_coverage(const Run& run, size_t function) {
  const double truth = cell_.integrands[function].truth.value;
  for (size_t e = 0; e < cell_.estimators.size(); ++e) {
    Tally::Output& output = tally_.outputs[function * cell_.estimators.size() + e];
    for (size_t lane = 0; lane < lane_count; ++lane) {
      const double half_width = z_95 * estimation_.standard_error(function, e)[lane];
      if (!run.complete[lane] || std::isnan(half_width)) continue;
      ++output.intervals;
      output.covered += std::abs(estimation_.value(function, e)[lane] - truth) <=
                                half_width + 1e-14 * std::abs(truth)
                            ? 1U
                            : 0U;
    }
  }
}

void Replicator::flush() {
  for (size_t f = 0; f < cell_.integrands.size(); ++f) {
    double* const* const errors = errors_.data() + f * estimators_.size();
    const Moments baseline = moments_of(errors[baseline_], pending_);
    for (size_t e = 0; e < cell_.estimators.size(); ++e) {
      tally_.outputs[f * cell_.estimators.size() + e].moments +=
          PairedMoments::of(errors[e], errors[baseline_], baseline);
    }
  }
  pending_ = 0;
}

}  // namespace salvage
