#include "core/scheme/perfect.hpp"

namespace salvage {
namespace {

// Each attempt runs all earlier segments again, so their number is limited too.
constexpr uint64_t max_segments = 1000;

class FromThePast final : public PerfectSampler {
 public:
  FromThePast(ChainPtr chain, std::vector<uint64_t> steps, Planner& planner)
      : PerfectSampler("coupling from the past", std::move(chain), std::move(steps), 1) {
    has_memory = true;
    provenance.lacks[Need::w] =
        "coupling from the past rejects no draw, so there is nothing to recycle";
    run_pilot(planner);
  }

 private:
  // The k-th attempt of a draw adds one segment of time before those of the earlier attempts, and
  // reads their random numbers again from their counters.
  Outcome attempt(const Positions& at, size_t j, uint64_t failures, double* point) const override {
    if (failures >= (steps_.empty() ? 40 : max_segments)) return {};
    thread_local std::vector<Chain::Segment> segments;
    segments.clear();
    uint64_t total = 0;
    for (uint64_t k = failures + 1; k-- > 0;) {
      const uint64_t steps =
          steps_.empty() ? ((uint64_t{1} << k) + 1) / 2 : steps_[k % steps_.size()];
      const Positions own{at.key, at.replication + at.lane_of(j), at.proposal_of(j) - failures + k};
      segments.push_back({own.stream(0, 0), steps});
      total += steps;
    }
    if (total > max_steps_) return {};
    const bool coalesced = chain_->coalesces(segments, point);
    return {coalesced, real(coalesced), 2 * total};
  }
};

}  // namespace

SchemePtr make_cftp(ChainPtr chain, std::vector<uint64_t> steps, Planner& planner) {
  return std::make_shared<FromThePast>(std::move(chain), std::move(steps), planner);
}

}  // namespace salvage
