#include "core/sampler/recipe.hpp"

#include "core/formula/program.hpp"
#include "core/formula/ranges.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

constexpr size_t max_inputs = 8 * max_variables;

class RecipeSampler final : public PointSampler {
 public:
  RecipeSampler(std::vector<SamplerPtr> sources, size_t input_count,
                const std::vector<Expr>& outputs)
      : sources_(std::move(sources)), input_count_(input_count), program_(outputs) {
    // The first source gets the proposal's own uniform, and each later pair shares one block.
    blocks = static_cast<uint32_t>(sources_.size() / 2);
    work_each = program_.work_each() + work::random_block * blocks;
    for (const SamplerPtr& source : sources_) {
      if (!source) continue;
      blocks += source->blocks;
      work_each += source->work_each;
    }
  }

  void draw(const Positions& at, uint32_t block, const double* u,
            double* const* out) const override {
    if (sources_.size() == 1 && !sources_[0]) return program_.run(&u, out, at.count);
    const Scratch uniforms(sources_.size() + 1);
    const Scratch drawn(input_count_);
    std::array<const double*, max_inputs> inputs;
    size_t column = 0;
    for (size_t s = 0; s < sources_.size(); ++s) {
      if (s % 2 == 1) fill_uniforms(at, block++, uniforms[s], uniforms[s + 1]);
      const double* const own = s == 0 ? u : uniforms[s];
      if (!sources_[s]) {
        inputs[column++] = own;
        continue;
      }
      sources_[s]->draw(at, block, own, drawn.data() + column);
      block += sources_[s]->blocks;
      for (size_t k = 0; k < sources_[s]->reach.size(); ++k, ++column)
        inputs[column] = drawn[column];
    }
    program_.run(inputs.data(), out, at.count);
  }

 private:
  std::vector<SamplerPtr> sources_;
  size_t input_count_;
  Program program_;
};

// Marsaglia and Tsang (2000), for a shape of at least 1.
SamplerPtr gamma_sampler(double shape, Planner& planner) {
  Recipe attempt(planner);
  const double d = shape - 1.0 / 3;
  const Expr z = attempt.normal();
  const Expr v = power(1 + z * (1 / std::sqrt(9 * d)), 3);  // if negative, the chance is NaN
  const Expr chance = exp_of(0.5 * power(z, 2) + d * (1 - v + log_of(v)));
  return rejection_sampler(attempt.finish({d * v, chance}, {{0, infinity}}));
}

}  // namespace

Expr Recipe::uniform() {
  sources_.emplace_back();
  inputs_.push_back({0x1p-53, 1 - 0x1p-53});
  return Expr::variable(inputs_.size() - 1);
}

std::vector<Expr> Recipe::draws_of(const SamplerPtr& sampler) {
  sources_.push_back(sampler);
  std::vector<Expr> columns;
  for (const Axis& axis : sampler->reach) {
    columns.push_back(Expr::variable(inputs_.size()));
    inputs_.push_back(axis);
  }
  return columns;
}

Expr Recipe::gamma(double shape) {
  if (shape < 1) return exp_of(log_of_gamma(shape));
  if (!is_whole(shape) || shape > 7) return draws_of(gamma_sampler(shape, planner))[0];
  Expr product = 1;  // a sum of a few exponentials is cheaper
  for (int k = 0; k < shape; ++k) product = product * uniform();
  return -log_of(product);
}

Expr Recipe::log_of_gamma(double shape) {
  if (shape >= 1) return log_of(gamma(shape));
  const Expr boost = log_of(uniform()) * (1 / shape);  // G(a) = G(a + 1) U^(1/a)
  return boost + log_of(gamma(shape + 1));
}

SamplerPtr Recipe::finish(std::vector<Expr> outputs, const Box& support) const {
  if (inputs_.size() > max_inputs)
    throw bad_input("the proposal has too many parts", "use fewer dimensions");
  Ranges ranges(inputs_);
  Box reach;
  for (size_t k = 0; k < outputs.size(); ++k) {
    Interval range = ranges.of(outputs[k]);
    if (k >= support.size()) {
      reach.push_back({range.lo, range.hi});
      continue;
    }
    const Axis& axis = support[k];
    const auto inside = [&](double edge, double other) {
      return axis.integer && std::isfinite(edge) ? edge : just_inside(edge, other);
    };
    const double lower = inside(axis.lower, axis.upper);
    const double upper = inside(axis.upper, axis.lower);
    if (!axis.integer) {  // the vector functions are a few ulps from those that gave the range
      range = {range.lo - 1e-14 * std::abs(range.lo), range.hi + 1e-14 * std::abs(range.hi)};
    }
    if (!(range.lo >= lower)) outputs[k] = call(Op::max, outputs[k], lower);
    if (!(range.hi <= upper)) outputs[k] = call(Op::min, outputs[k], upper);
    reach.push_back({std::fmax(range.lo, lower), std::fmin(range.hi, upper), axis.integer});
  }
  auto sampler = std::make_shared<RecipeSampler>(sources_, inputs_.size(), outputs);
  sampler->reach = reach;
  if (sampler->blocks >= 1U << 22U)
    throw bad_input("the proposal has too many parts", "use fewer of them");
  return sampler;
}

}  // namespace salvage
