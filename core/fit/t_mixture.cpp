#include "core/fit/t_mixture.hpp"

#include "core/fit/t_sampler.hpp"
#include "core/geometry/decompositions.hpp"
#include "core/simd/scratch.hpp"
#include "core/stats/largest.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

constexpr double guard_df = TKernel::guard_df, part_df = TKernel::part_df;
constexpr double guard_weight = 0.04, guard_width = 1.5, least_weight = 1e-6;

// So many of the largest weights of a step are made equal, so that no one draw decides it.
constexpr size_t evened = 24;

constexpr size_t most_stored_parts = 1000;

double df_of(size_t part) { return part == 0 ? guard_df : part_df; }

double log_peak(const TMixture& mixture, size_t k) {
  const double df = df_of(k);
  const double half = real(mixture.dimension()) / 2;
  return std::log(mixture.parts[k].weight) - mixture.parts[k].shape.log_volume() +
         log_gamma(df / 2 + half) - log_gamma(df / 2) - half * std::log(df * pi);
}

void append_draws(Points& points, const WeightedT& part, const Positions& all) {
  const SamplerPtr sampler = t_mixture_sampler({part});
  const size_t dimension = part.shape.dimension();
  const Scratch columns(dimension);
  const Scratch of_part(1);
  fill_rows(of_part[0], batch_size, 0.5);
  for (size_t start = 0; start < all.count; start += batch_size) {
    const Positions at = all.batch_from(start);
    sampler->draw(at, 0, of_part[0], columns.data());
    points.resize(points.size() + at.count * dimension);
    interleave({columns.data(), dimension}, at.count,
               &points[points.size() - at.count * dimension]);
  }
}

void move_part(TMixture::Part& part, const TKernel::Sums& sums, double rate) {
  const size_t dimension = part.shape.dimension();
  part.weight *= std::pow(std::clamp(sums.weight / part.weight, 0.3, 5.0), rate);
  if (!(sums.weight_squares > 0)) return;
  const double draws = square(sums.weight) / sums.weight_squares;
  const double step = rate * draws / (draws + 2 * real(dimension));
  const double stretch = 1 + real(dimension) / part_df;
  Square spread(dimension);
  for (size_t i = 0; i < dimension; ++i) {
    for (size_t j = 0; j <= i; ++j)
      spread(i, j) = spread(j, i) =
          (1 - step) * real(i == j) + step * stretch * sums.second(i, j) / sums.weight;
  }
  Spectrum spectrum(spread);
  for (size_t k = 0; k < dimension; ++k)
    spectrum.vectors.scale_column(k, std::sqrt(spectrum.values[k]));
  part.shape = Ellipsoid{part.shape.at(shifted(Location(dimension), sums.first, step / sums.pull)),
                         part.shape.axes * spectrum.vectors}
                   .triangular();
}

}  // namespace

TMixture::TMixture(const std::vector<Part>& others) : parts{others[0]} {
  parts.insert(parts.end(), others.begin(), others.end());
  settle();
}

// The guard spans the others, with more regard for the light ones than their weights have.
void TMixture::settle() {
  const std::span<Part> others = std::span(parts).subspan(1);
  double total = 0;
  for (const Part& part : others) total += part.weight;
  double regard = 0;
  Location centre(dimension());
  for (Part& part : others) {
    part.weight = std::max(part.weight / total, least_weight) * (1 - guard_weight);
    regard += std::sqrt(part.weight);
    centre = shifted(centre, part.shape.centre, std::sqrt(part.weight));
  }
  for (double& x : centre) x /= regard;
  Points directions;
  for (const Part& part : others) {
    const double size = guard_width * std::sqrt(std::sqrt(part.weight) / regard);
    append(directions,
           shifted(Location(dimension()), shifted(part.shape.centre, centre, -1), size));
    for (size_t j = 0; j < dimension(); ++j)
      append(directions, shifted(Location(dimension()), part.shape.axes.column(j), size));
  }
  total = 0;
  for (const Part& part : others) total += part.weight;
  parts[0] = {1 - total, {centre, lower_root(directions, dimension())}};
}

void TMixture::add(const Part& part) {
  for (Part& other : parts) other.weight *= 1 - part.weight;
  parts.push_back(part);
  settle();
}

TMixture TMixture::placed_by(const Ellipsoid& frame) const {
  TMixture placed = *this;
  for (Part& part : placed.parts)
    part.shape = {frame.at(part.shape.centre), frame.axes * part.shape.axes};
  return placed;
}

TKernel TMixture::kernel() const {
  TKernel made{{}, log_peak(*this, 0)};
  for (size_t k = 0; k < parts.size(); ++k) {
    made.parts.push_back({std::exp(log_peak(*this, k) - made.log_unit), parts[k].shape.centre,
                          lower_inverse(parts[k].shape.axes)});
  }
  return made;
}

Expr TMixture::log_density(const std::vector<Expr>& point) const {
  std::vector<Expr> terms;
  Expr far_out;  // where the sum underflows
  for (size_t k = 0; k < parts.size(); ++k) {
    Expr squares = df_of(k);
    for (const Expr& u : parts[k].shape.coordinates_of(point)) squares = squares + power(u, 2);
    const Expr near = df_of(k) / squares;
    const double exponent = (df_of(k) + real(dimension())) / 2;
    terms.push_back(std::exp(log_peak(*this, k) - log_peak(*this, 0)) *
                    power(near, std::floor(exponent)) * (is_whole(exponent) ? 1 : sqrt_of(near)));
    if (k == 0) far_out = exponent * log_of(near);
  }
  return log_peak(*this, 0) + call(Op::max, log_of(reduce(Op::add, terms, 0)), far_out);
}

SamplerPtr TMixture::sampler() const {
  std::vector<WeightedT> all;
  for (size_t k = 0; k < parts.size(); ++k)
    all.push_back({parts[k].weight, df_of(k), parts[k].shape});
  return t_mixture_sampler(all);
}

const TMixture::Part& TMixture::nearest(std::span<const double> point) const {
  const std::vector<TKernel::Sums> shares =
      kernel().sums({point.begin(), point.end()}, std::array{1.0});
  const auto most =
      std::max_element(shares.begin() + 1, shares.end(),
                       [](const auto& a, const auto& b) { return a.weight < b.weight; });
  return parts[static_cast<size_t>(most - shares.begin())];
}

TMixture::Pool TMixture::pool(const Surface& log_target, size_t count, Stream& stream) const {
  TMixture source = *this;
  Pool drawn;
  double total = 0;
  for (size_t k = 0; k < parts.size(); ++k) {
    total += source.parts[k].weight =
        std::ceil(real(count) * (parts[k].weight + 1 / real(parts.size())) / 2);
    append_draws(drawn.points, {1, df_of(k), parts[k].shape},
                 {.key = stream(), .count = static_cast<size_t>(source.parts[k].weight)});
  }
  for (Part& part : source.parts) part.weight /= total;
  drawn.log_target = log_target.at(drawn.points);
  drawn.log_source = source.log_densities(drawn.points);
  return drawn;
}

// The gradient of that mean is that of the likelihood of draws weighted by (f/g)^power g / source.
void TMixture::adapt(const Pool& pool, double power) {
  const size_t size = dimension();
  std::vector<double> weights = log_densities(pool.points);
  for (size_t j = 0; j < weights.size(); ++j)
    weights[j] += power * (pool.log_target[j] - weights[j]) - pool.log_source[j];
  std::vector<double> top = weights;
  std::erase_if(top, [](double x) { return !std::isfinite(x); });
  if (top.empty()) return;
  keep_largest(top, evened + 2 * size + 1);
  normalise_capped(weights, std::ranges::min(top));
  const std::vector<TKernel::Sums> sums = kernel().sums(pool.points, weights);
  for (size_t k = 1; k < parts.size(); ++k) move_part(parts[k], sums[k], 0.9 / power);
  settle();
}

void TMixture::fields(Fields& field) {
  size_t count = parts.size();
  field("parts", count, most_stored_parts);
  Fields::require(count > 1, "parts");
  parts.resize(count);
  for (size_t k = 0; k < count; ++k) {
    const std::string name = fmt::format("part_{}", k);
    field(name + "_weight", parts[k].weight);
    parts[k].shape.fields(field, name);
    Fields::require(parts[k].weight > 0 && parts[k].shape.dimension() == dimension(), name);
  }
}

}  // namespace salvage
