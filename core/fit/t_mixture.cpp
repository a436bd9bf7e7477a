#include "core/fit/t_mixture.hpp"

#include "core/geometry/decompositions.hpp"
#include "core/sampler/row_sampler.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

// Even degrees of freedom let a few uniforms make a chi-square.
constexpr double guard_df = 2, part_df = 6;
constexpr double guard_weight = 0.04, guard_width = 1.5, least_weight = 1e-6;

// So many of the largest weights of a step are made equal, so that no one draw decides it.
constexpr size_t evened = 24;

constexpr size_t most_parts = 1000;

double df_of(size_t part) { return part == 0 ? guard_df : part_df; }

double log_peak(const TMixture& mixture, size_t k) {
  const double df = df_of(k);
  const double half = real(mixture.dimension()) / 2;
  return std::log(mixture.parts[k].weight) - mixture.parts[k].shape.log_volume() +
         log_gamma(df / 2 + half) - log_gamma(df / 2) - half * std::log(df * pi);
}

// Each part's coordinates of one point, and its share of the density there.
class Shares {
 public:
  explicit Shares(const TMixture& mixture)
      : coordinates(mixture.parts.size() * mixture.dimension()),
        closeness(mixture.parts.size()),
        shares(closeness),
        mixture_(mixture) {
    for (size_t k = 0; k < shares.size(); ++k) {
      inverses_.push_back(lower_inverse(mixture.parts[k].shape.axes));
      peaks_.push_back(std::exp(log_peak(mixture, k) - log_peak(mixture, 0)));
    }
    log_unit_ = log_peak(mixture, 0);
  }

  // Returns the log density.
  double at(std::span<const double> point) {
    const size_t dimension = point.size();
    std::array<double, max_variables> offset;
    double total = 0;
    for (size_t k = 0; k < shares.size(); ++k) {
      double squares = 0;
      for (size_t i = 0; i < dimension; ++i) {
        offset[i] = point[i] - mixture_.parts[k].shape.centre[i];
        double u = 0;
        for (size_t j = 0; j <= i; ++j) u += inverses_[k](i, j) * offset[j];
        squares += square(coordinates[k * dimension + i] = u);
      }
      const double near = closeness[k] = df_of(k) / (df_of(k) + squares);
      double share = peaks_[k] * (dimension % 2 == 1 ? std::sqrt(near) : 1);
      for (size_t power = (static_cast<size_t>(df_of(k)) + dimension) / 2; power > 0; --power)
        share *= near;
      total += shares[k] = share;
    }
    if (!(total > 1e-290)) {
      std::fill(shares.begin(), shares.end(), 0);
      return log_unit_ + (guard_df + real(dimension)) / 2 * std::log(closeness[0]);
    }
    for (double& share : shares) share *= 1 / total;
    return log_unit_ + std::log(total);
  }

  std::vector<double> coordinates, closeness, shares;

 private:
  const TMixture& mixture_;
  std::vector<Square> inverses_;
  std::vector<double> peaks_;
  double log_unit_;
};

// Sums over the draws for one part, in its own coordinates u.
struct Sums {
  double weight = 0, weight_squares = 0, pull = 0;
  Location first;
  Square second;
};

void move_part(TMixture::Part& part, const Sums& sums, double rate) {
  const size_t dimension = part.shape.dimension();
  part.weight *= std::pow(std::clamp(sums.weight / part.weight, 0.3, 5.0), rate);
  if (!(sums.weight_squares > 0)) return;
  const double draws = square(sums.weight) / sums.weight_squares;
  const double step = rate * draws / (draws + 2 * real(dimension));
  Square spread(dimension);
  for (size_t i = 0; i < dimension; ++i) {
    for (size_t j = 0; j <= i; ++j)
      spread(i, j) = spread(j, i) =
          (1 - step) * real(i == j) + step * sums.second(i, j) / sums.weight;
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

std::vector<double> TMixture::log_densities(const Points& points) const {
  Shares shares(*this);
  std::vector<double> logs;
  for (size_t j = 0; j < points.size() / dimension(); ++j)
    logs.push_back(shares.at(point_of(points, j, dimension())));
  return logs;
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

std::vector<Expr> TMixture::draw(Recipe& recipe) const {
  std::vector<double> weights;
  std::vector<double> rows;
  for (size_t k = 0; k < parts.size(); ++k) {
    weights.push_back(parts[k].weight);
    rows.push_back(df_of(k));
    for (size_t i = 0; i < dimension(); ++i) {
      rows.push_back(parts[k].shape.centre[i]);
      append(rows, parts[k].shape.axes.row(i).first(i + 1));
    }
  }
  const std::vector<Expr> row = recipe.draws_of(row_sampler(weights, rows));
  const Expr first = recipe.uniform();
  const Expr second = recipe.uniform();
  const Expr product = first * select(less(guard_df, row[0]), second * recipe.uniform(), 1);
  static_assert(guard_df == 2 && part_df == 6);
  const Expr radius = sqrt_of(-0.5 * row[0] / log_of(product));
  std::vector<Expr> normals;
  std::vector<Expr> point;
  for (size_t i = 0, next = 1; i < dimension(); ++i) {
    normals.push_back(recipe.normal());
    const Expr& centre = row[next++];
    Expr offset = 0;
    for (const Expr& normal : normals) offset = offset + row[next++] * normal;
    point.push_back(centre + radius * offset);
  }
  return point;
}

const TMixture::Part& TMixture::nearest(std::span<const double> point) const {
  Shares shares(*this);
  shares.at(point);
  return parts[static_cast<size_t>(
      std::max_element(shares.shares.begin() + 1, shares.shares.end()) - shares.shares.begin())];
}

TMixture::Pool TMixture::pool(const Surface& log_target, size_t count, Stream& stream) const {
  TMixture source = *this;
  Points us;
  Pool drawn;
  double total = 0;
  for (size_t k = 0; k < parts.size(); ++k) {
    total += source.parts[k].weight =
        std::ceil(real(count) * (parts[k].weight + 1 / real(parts.size())) / 2);
    us.clear();
    for (size_t j = 0; real(j) < source.parts[k].weight; ++j) {
      double product = 1;
      for (int half = 0; half < df_of(k) / 2; ++half) product *= stream.uniform();
      const double radius = std::sqrt(-0.5 * df_of(k) / std::log(product));
      for (size_t i = 0; i < dimension(); ++i)
        us.push_back(radius * compute(Op::normal_quantile, stream.uniform()));
    }
    append(drawn.points, parts[k].shape.at_each(us));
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
  std::vector<double> sorted = weights;
  std::erase_if(sorted, [](double x) { return !std::isfinite(x); });
  if (sorted.empty()) return;
  const auto last = sorted.begin() + std::min(std::ssize(sorted) - 1,
                                              static_cast<std::ptrdiff_t>(evened + 2 * size));
  std::nth_element(sorted.begin(), last, sorted.end(), std::greater<>());
  double total = 0;
  for (double& weight : weights)
    total += weight = std::isnan(weight) ? 0 : std::exp(std::min(weight - *last, 0.0));

  std::vector<Sums> sums(parts.size(), {.first = Location(size), .second = Square(size)});
  Shares shares(*this);
  for (size_t j = 0; j < weights.size(); ++j) {
    if (weights[j] < 1e-4) continue;
    shares.at(point_of(pool.points, j, size));
    for (size_t k = 1; k < parts.size(); ++k) {
      const double weight = weights[j] / total * shares.shares[k];
      if (weight < 1e-12) continue;
      const double pull = weight * (1 + real(size) / part_df) * shares.closeness[k];
      const double* const u = &shares.coordinates[k * size];
      sums[k].weight += weight;
      sums[k].weight_squares += weight * weight;
      sums[k].pull += pull;
      for (size_t a = 0; a < size; ++a) {
        sums[k].first[a] += pull * u[a];
        for (size_t b = 0; b <= a; ++b) sums[k].second(a, b) += pull * u[a] * u[b];
      }
    }
  }
  for (size_t k = 1; k < parts.size(); ++k) move_part(parts[k], sums[k], 0.9 / power);
  settle();
}

void TMixture::fields(Fields& field) {
  size_t count = parts.size();
  field("parts", count, most_parts);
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
