#include "core/scheme/perfect.hpp"

namespace salvage {
namespace {

class Fill final : public PerfectSampler {
 public:
  Fill(ChainPtr chain, std::vector<uint64_t> steps, size_t couplings, Planner& planner)
      : PerfectSampler("Fill's sampler", std::move(chain), std::move(steps), 2 + couplings),
        couplings_(couplings) {
    has_memory = steps_.empty();
    if (has_memory) {
      provenance.lacks[Need::conditioning] =
          "doubling restarts after each acceptance, and so reveals the acceptances, which would "
          "bias it";
    }
    find_weights(planner);
    if (couplings > 0) {
      description += fmt::format(", and w estimated from {} further couplings", couplings);
    } else if (has_memory && !weights_.empty()) {
      shows_w = false;
    } else if (!has_exact_weights_) {
      provenance.lacks[Need::w] =
          "w cannot be computed exactly for this chain and these steps: estimate it with couplings "
          "= 3";
    }
    run_pilot(planner);
  }

  [[nodiscard]] double acceptance_at(uint64_t step) const override {
    const auto found = weights_.find(steps_at(step - 1, step - 1));
    return found != weights_.end() ? found->second.acceptance_rate : unknown;
  }

 private:
  [[nodiscard]] uint64_t steps_at(uint64_t proposal, uint64_t failures) const {
    return steps_.empty() ? uint64_t{1} << std::min<uint64_t>(failures, 40)
                          : steps_[proposal % steps_.size()];
  }

  // With doubling, those of the first few attempts.
  void find_weights(Planner& planner) {
    has_exact_weights_ = !steps_.empty();
    for (const uint64_t steps :
         steps_.empty() ? std::vector<uint64_t>{1, 2, 4, 8, 16, 32, 64} : steps_) {
      if (weights_.contains(steps)) continue;
      Chain::Weights weights = planner.find(
          {"fill_weights", "the chances of acceptance"}, Digest(chain_->identity).add(steps),
          [&] { return chain_->exact_weights(steps).value_or(Chain::Weights{}); });
      has_exact_weights_ = has_exact_weights_ && !weights.w.empty();
      if (weights.w.empty()) return;
      weights_.emplace(steps, std::move(weights));
    }
  }

  Outcome attempt(const Positions& at, size_t j, uint64_t failures, double* point) const override {
    const uint64_t steps = steps_at(at.proposal_of(j), failures);
    if (steps > max_steps_) return {};
    Stream stream = at.stream(j, 0);
    const Chain::Attempt made = chain_->attempt(steps, couplings_, stream, point);
    // The couplings are exchangeable, so given their count the real one succeeds with just this
    // chance.
    double w = real(made.successes) / real(couplings_ + 1);
    // With none, that is the flag itself: such an attempt is not recycled, and biases nothing.
    if (const auto exact = weights_.find(steps);
        couplings_ == 0 && exact != weights_.end() && provenance.has(Need::w))
      w = exact->second.w.at(made.state);
    return {made.accepted, w, steps * (2 + couplings_)};
  }

  size_t couplings_;
  std::map<uint64_t, Chain::Weights> weights_;
  bool has_exact_weights_ = false;
};

}  // namespace

SchemePtr make_fill(ChainPtr chain, std::vector<uint64_t> steps, size_t couplings,
                    Planner& planner) {
  return std::make_shared<Fill>(std::move(chain), std::move(steps), couplings, planner);
}

}  // namespace salvage
