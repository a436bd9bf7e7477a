// Bailey's polar method, two coordinates at a time. Given the first 2k, whose squares and df sum to
// S, the next two are a t with df + 2k degrees of freedom: their angle is uniform, and their
// squares sum to S (U^(-2/(df + 2k)) - 1).
#include "core/fit/t_sampler.hpp"

#include "core/sampler/alias_table.hpp"
#include "core/simd/scratch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/fit/t_sampler.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/gather-inl.hpp"
#include "core/simd/series-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

// It turns uniforms into the next two coordinates, in place, and adds their squares to `sums`.
void next_pair(const double* df, double drawn, size_t count, double* sums, double* first,
               double* second) {
  in_groups(count, [&](size_t j, auto group) HWY_ATTR {
    constexpr size_t size = decltype(group)::value;
    const Vecs<size> logs = series_log(load_group<size>(first + j));
    SALVAGE_UNROLLED (c, size)
      store(splat(-2) * logs[c] / (load(df + j + c * width) + splat(drawn)), first + j + c * width);
  });
  in_groups(count, [&](size_t j, auto group) HWY_ATTR {
    constexpr size_t size = decltype(group)::value;
    const Vecs<size> growth = series_exp(load_group<size>(first + j));
    SALVAGE_UNROLLED (c, size) {
      const Vec before = load(sums + j + c * width), after = before * growth[c];
      store(after, sums + j + c * width);
      store(after - before, first + j + c * width);
    }
  });
  in_groups(count, [&](size_t j, auto group) HWY_ATTR {
    constexpr size_t size = decltype(group)::value;
    Vecs<size> radius = load_group<size>(first + j);
    SALVAGE_UNROLLED (c, size) radius[c] = hn::Sqrt(radius[c]);
    const OnCircle<size> point = series_turn(load_group<size>(second + j));
    SALVAGE_UNROLLED (c, size) {
      store(radius[c] * point.cos[c], first + j + c * width);
      store(radius[c] * point.sin[c], second + j + c * width);
    }
  });
}

// Adds up to four terms to a coordinate: the entries of each draw's part, times these columns.
void add_terms(const Quad* by_part, const uint64_t* parts, const double* const* columns,
               size_t count, const double* before, double* out) {
  const std::array<const double*, 4> factors{columns[0], columns[1], columns[2], columns[3]};
  for (size_t j = 0; j < count; j += width) {
    const std::array<Vec, 4> entries = gather(by_part, parts + j);
    Vec sum = load(before + j);
    SALVAGE_UNROLLED (k, 4) sum = fused(entries[k], load(factors[k] + j), sum);
    store(sum, out + j);
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {
namespace {

std::vector<double> weights_of(const std::vector<WeightedT>& parts) {
  std::vector<double> weights;
  for (const WeightedT& part : parts) weights.push_back(part.weight);
  return weights;
}

// No uniform is below 2^-53. The factor 2 is for rounding.
double largest_radius(double df, size_t dimension) {
  double sum = 2 * df;
  for (size_t i = 0; i < dimension; i += 2) sum *= std::exp2(106 / (df + real(i)));
  return std::sqrt(sum);
}

// Coordinate i is the sum of i + 2 terms: a row of the axes times a spherical t, and then the
// centre times 1.
class TMixtureSampler final : public PointSampler {
 public:
  explicit TMixtureSampler(const std::vector<WeightedT>& parts) : table_(weights_of(parts)) {
    const size_t dimension = parts[0].shape.dimension();
    for (const WeightedT& part : parts) dfs_.push_back(part.df);
    reach.assign(dimension, {infinity, -infinity});
    for (size_t i = 0; i < dimension; ++i) {
      const size_t first = terms_.size();
      terms_.resize(first + divide_up(i + 2, 4), std::vector<Quad>(parts.size()));
      for (size_t p = 0; p < parts.size(); ++p) {
        const Ellipsoid& shape = parts[p].shape;
        for (size_t k = 0; k < i + 2; ++k)
          terms_[first + k / 4][p].values[k % 4] = k <= i ? shape.axes(i, k) : shape.centre[i];
        const double far = shape.reach(i) * largest_radius(parts[p].df, dimension);
        reach[i] = {std::min(reach[i].lower, shape.centre[i] - far),
                    std::max(reach[i].upper, shape.centre[i] + far)};
      }
    }
    blocks = static_cast<uint32_t>(divide_up(dimension, 2));
    work_each = work::table_draw + (work::random_block + work::t_pair) * blocks +
                4 * work::table_entry * real(terms_.size());
  }

  void draw(const Positions& at, uint32_t block, const double* u,
            double* const* out) const override {
    const size_t dimension = reach.size();
    const size_t count = rows_for(at.count) * lane_count;
    const AliasTable::Picks picks = table_.pick(u, count);
    const Scratch t(dimension + 1);
    draw_spherical(at, block, picks, t);

    static const auto constants = [] {
      std::array<std::array<double, batch_size>, 2> zeros_and_ones{};
      zeros_and_ones[1].fill(1);
      return zeros_and_ones;
    }();
    std::array<const double*, max_variables + 4> columns;
    const std::vector<Quad>* terms = terms_.data();
    for (size_t i = 0; i < dimension; ++i) {
      columns[i] = t[i];
      std::fill_n(&columns[i + 1], 4, constants[1].data());
      for (size_t k = 0; k < i + 2; k += 4) SALVAGE_DISPATCH(add_terms)
      ((terms++)->data(), picks.indices.data(), &columns[k], count,
       k == 0 ? constants[0].data() : out[i], out[i]);
    }
  }

 private:
  // In an odd dimension it draws one more coordinate.
  void draw_spherical(const Positions& at, uint32_t block, const AliasTable::Picks& picks,
                      const Scratch& t) const {
    const size_t count = rows_for(at.count) * lane_count;
    const Scratch scratch(2);
    double* const df = scratch[0];
    double* const sums = scratch[1];
    for (size_t j = 0; j < count; ++j) df[j] = dfs_[picks.indices[j]];
    std::copy_n(df, count, sums);
    for (size_t i = 0; i < reach.size(); i += 2) {
      fill_uniforms(at, block++, t[i], t[i + 1]);
      SALVAGE_DISPATCH(next_pair)(df, real(i), count, sums, t[i], t[i + 1]);
    }
  }

  AliasTable table_;
  std::vector<double> dfs_;
  std::vector<std::vector<Quad>> terms_;  // four at a time, by part
};

}  // namespace

SamplerPtr t_mixture_sampler(const std::vector<WeightedT>& parts) {
  return std::make_shared<TMixtureSampler>(parts);
}

}  // namespace salvage
#endif
