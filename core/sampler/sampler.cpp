#include "core/sampler/sampler.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

class RejectionSampler final : public PointSampler {
 public:
  explicit RejectionSampler(SamplerPtr attempt) : attempt_(std::move(attempt)) {
    reach = {attempt_->reach[0]};
    blocks = max_attempts * stride();
    work_each = work::inner_attempts * attempt_->work_each + work::inner_rejection;
  }

  void draw(const Positions& at, uint32_t first_block, const double* /*u*/,
            double* const* out) const override {
    const Scratch scratch(4);
    double* const u = scratch[0];
    double* const verdict = scratch[1];
    double* const chance = scratch[3];
    std::array<Subset, 2> pending;
    fill_uniforms(at, first_block, u, verdict);
    attempt_->draw(at, first_block + 1, u, std::array{out[0], chance}.data());
    for (size_t j = 0; j < at.count; ++j) {
      if (!(verdict[j] <= chance[j])) pending[1].add(at, j);
    }
    for (uint32_t round = 1; pending[round % 2].size() > 0; ++round) {
      if (round == max_attempts)
        throw invalid("a sampler keeps rejecting its own draws", "use another proposal");
      Subset& now = pending[round % 2];
      Subset& next = pending[1 - round % 2];
      next.clear();
      const Positions again = now.of(at);
      fill_uniforms(again, first_block + round * stride(), u, verdict);
      attempt_->draw(again, first_block + round * stride() + 1, u, scratch.data() + 2);
      for (size_t k = 0; k < now.size(); ++k) {
        out[0][now.entry(k)] = scratch[2][k];
        if (!(verdict[k] <= chance[k])) next.add(at, now.entry(k));
      }
    }
  }

 private:
  static constexpr uint32_t max_attempts = 256;
  [[nodiscard]] uint32_t stride() const { return 1 + attempt_->blocks; }

  SamplerPtr attempt_;
};

class ScalarSampler final : public PointSampler {
 public:
  ScalarSampler(std::function<double(Stream&)> draw, const Axis& axis) : draw_(std::move(draw)) {
    reach = {axis};
    blocks = 1024;
    work_each = work::scalar_draw;
  }

  void draw(const Positions& at, uint32_t first_block, const double* /*u*/,
            double* const* out) const override {
    for (size_t j = 0; j < at.count; ++j) {
      Stream stream = at.stream(j, first_block);
      out[0][j] = draw_(stream);
    }
    std::fill(out[0] + at.count, out[0] + rows_for(at.count) * lane_count, out[0][0]);
  }

 private:
  std::function<double(Stream&)> draw_;
};

}  // namespace

SamplerPtr rejection_sampler(SamplerPtr attempt) {
  return std::make_shared<RejectionSampler>(std::move(attempt));
}

SamplerPtr scalar_sampler(std::function<double(Stream&)> draw, const Axis& reach) {
  return std::make_shared<ScalarSampler>(std::move(draw), reach);
}

}  // namespace salvage
