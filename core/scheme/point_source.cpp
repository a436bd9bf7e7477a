#include "core/scheme/point_source.hpp"

#include <numeric>

#include "core/base/text.hpp"
#include "core/scheme/gathered_points.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

void fill_all_uniforms(const Positions& at, double* first, double* second) {
  for (size_t start = 0; start < at.count; start += batch_size)
    fill_uniforms(at.batch_from(start), 0, first + start, second + start);
}

}  // namespace

PointSource::PointSource(const Distribution& formula, Planner& planner)
    : support(formula.support),
      variables(formula.variables),
      text(formula.text),
      identity(formula.identity),
      sampler_(formula.sampler(planner)),
      log_sampled_(
          [program = Program({Ranges(sampler_->reach).simplify(formula.density.expr())})](
              const double* const* z, size_t count, double* out) { program.run(z, &out, count); }),
      log_anywhere_({formula.density.expr()}) {}

PointSource::PointSource(const FittedMixture& fitted, Planner& planner)
    : PointSource(fitted.distribution(), planner) {
  log_sampled_ = fitted.log_density();
}

PointSource::PointSource(const Box& limits, double its_log_mass)
    : support(limits), log_mass(its_log_mass) {
  identity.add("code");
}

PointSource::PointSource(const FittedMixture& above, const Box& limits, double its_log_mass,
                         Planner& planner)
    : PointSource(above, planner) {
  support = limits;
  text = "a function";
  identity.add("code");
  log_mass = its_log_mass;
  above_ = std::make_shared<FittedMixture>(above);
}

void PointSource::draw(const Positions& at, double* const* z, double* log_densities,
                       double* u) const {
  if (!sampler_) return draw_by_quantile(at, z[0], log_densities, u);
  if (!above_) return draw_from_sampler(at, z, log_densities, u);
  fill_all_uniforms(at, log_densities, u);
  draw_by_rejection(at, z, log_densities);
}

void PointSource::draw_from_sampler(const Positions& at, double* const* z, double* log_sampled,
                                    double* u) const {
  const Scratch for_point(1);
  for (size_t start = 0; start < at.count; start += batch_size) {
    const Positions part = at.batch_from(start);
    std::array<double*, max_variables> columns;
    for (size_t i = 0; i < support.size(); ++i) columns[i] = z[i] + start;
    fill_uniforms(part, 0, for_point[0], u + start);
    sampler_->draw(part, 1, for_point[0], columns.data());
    log_sampled_(columns.data(), part.count, log_sampled + start);
  }
}

void PointSource::draw_by_quantile(const Positions& at, double* x, double* log_densities,
                                   double* u) const {
  const Scratch shares(1, at.count);
  fill_all_uniforms(at, shares[0], u);
  std::vector<uint64_t> replications(at.count);
  for (size_t j = 0; j < at.count; ++j) replications[j] = at.replication + at.lane_of(j) + 1;
  std::fill_n(x, rows_for(at.count) * lane_count, 0.0);
  quantile({1, {shares[0], at.count}, replications}, {x, at.count});
  for (size_t j = 0; j < at.count; ++j) {
    if (std::isfinite(x[j]) && support[0].range().holds(x[j])) continue;
    throw invalid(fmt::format("the proposal's quantile function is {} at {}", x[j], shares[0][j]),
                  "make it a finite number within the proposal's limits");
  }
  log_density({1, {x, at.count}, replications}, {log_densities, at.count});
  for (size_t j = 0; j < at.count; ++j) {
    if (log_densities[j] > -infinity) continue;
    throw invalid(
        fmt::format("the proposal's log density is {} at its own draw {}", log_densities[j], x[j]),
        "give the density and the quantile function of one distribution");
  }
}

// Attempt k at a position is that position's draw under a key of its own.
void PointSource::draw_by_rejection(const Positions& at, double* const* z,
                                    double* log_densities) const {
  const size_t dimension = support.size();
  const Scratch tried(dimension + 3, at.count);
  double* const log_mixture = tried[dimension];
  double* const u = tried[dimension + 1];
  double* const log_code = tried[dimension + 2];
  for (size_t i = 0; i < dimension; ++i) std::fill_n(z[i], rows_for(at.count) * lane_count, 0.0);
  std::vector<size_t> open(at.count);
  std::iota(open.begin(), open.end(), size_t{0});
  GatheredPoints points(dimension);
  for (uint64_t attempt = 0; !open.empty(); ++attempt) {
    Positions again = at;
    again.key = Digest().add(at.key).add(attempt).low;
    draw_from_sampler(again, tried.data(), log_mixture, u);
    points.clear();
    for (const size_t j : open) {
      log_code[j] = -infinity;
      if (holds(above_->kept, tried.data(), j))
        points.add(tried.data(), j, at.replication + at.lane_of(j));
    }
    points.evaluate(log_density, log_code);
    std::erase_if(open, [&](size_t j) {
      const double w = std::exp(log_code[j] - log_mixture[j] - above_->log_bound);
      for (size_t i = 0; i < dimension; ++i) z[i][j] = tried[i][j];
      log_densities[j] = log_code[j];
      if (w <= 1) return u[j] <= w;
      if (!(w < infinity) && !holds(above_->bulk, z, j)) return false;
      Location point;
      for (size_t i = 0; i < dimension; ++i) point.push_back(z[i][j]);
      throw invalid(fmt::format("the proposal is {} at {}",
                                w > 1 ? "above the envelope that was searched for" : "not a number",
                                point_text(point)),
                    "give its quantile function, write it as a formula, or leave it out");
    });
  }
}

std::vector<double> PointSource::log_densities(const Points& points) const {
  const size_t dimension = support.size();
  if (!log_density) return mapped(log_anywhere_, 1, points, dimension);
  return values_within(support, points, log_density);
}

}  // namespace salvage
