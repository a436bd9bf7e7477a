#include "core/estimator/rb_contour.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimator/rb_contour_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/simd/math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace salvage::HWY_NAMESPACE {

using Nodes = std::span<const ContourWeights::Node>;

// The chances of acceptance and of rejection. Neither comes from the other after a tilt, which
// would lose a small one.
struct Chances {
  HWY_INLINE Chances() = default;
  HWY_INLINE Chances(const double* w, Tilt tilt) : p(load(w)), rest(splat(1) - p) {
    if (tilt.up == 1) return;
    const Vec up = p * splat(tilt.up), down = rest * splat(tilt.down);
    const Vec scale = splat(1) / (up + down);
    p = hn::IfThenElse(down == zero(), splat(1), up * scale);
    rest = down * scale;
  }
  [[nodiscard]] HWY_INLINE Mask is_likely() const { return p > rest; }
  // The smaller chance, negated if it is that of rejection.
  [[nodiscard]] HWY_INLINE Vec signed_lesser() const {
    return hn::IfThenElse(is_likely(), hn::Neg(rest), p);
  }

  Vec p, rest;
};

HWY_INLINE Vec as_probability(Vec x) {
  return hn::IfThenElseZero(x > zero(), smaller(x, splat(1)));
}

void power_sums(const double* w, size_t size, Tilt tilt, Lanes* sums) {
  for (size_t lane = 0; lane < lane_count; lane += width) {
    std::array<Vec, series_terms> sum;
    sum.fill(zero());
    Vec likely = zero(), excess = zero();
    for (size_t j = lane; j < size; j += lane_count) {
      const Chances chances(w + j, tilt);
      likely = likely + as_number(chances.is_likely());
      excess = excess + chances.signed_lesser();
      const Vec u = chances.p - chances.rest, u2 = u * u, u3 = u2 * u;
      Vec term = chances.p * chances.rest;
#pragma GCC unroll 8
      for (size_t k = 0; k < series_terms; k += 3) {
        sum[k] = sum[k] + term;
        if (k + 1 == series_terms) break;
        sum[k + 1] = fused(term, u, sum[k + 1]);
        sum[k + 2] = fused(term, u2, sum[k + 2]);
        term = term * u3;
      }
    }
    store(likely, &sums[0][lane]);
    store(excess, &sums[1][lane]);
#pragma GCC unroll 32
    for (size_t k = 0; k < series_terms; ++k) store(sum[k], &sums[2 + k][lane]);
  }
}

void series_moments(const double* factors, double excess, double step, size_t nodes,
                    Lanes* moments) {
  for (size_t node = 0; node < nodes; node += width) {
    const Vec l = hn::Iota(Tag(), real(node + 1));
    const Mask counts = l <= splat(real(nodes));
    const Vec angle = hn::IfThenElseZero(counts, l * splat(step));
    const Vec t = vector_tan(angle * splat(0.5)), t2 = t * t;
    Vec log_size = zero(), phase = zero();
    for (size_t j = series_terms; j > 0; j -= 2) {
      log_size = fused(log_size, t2, splat(factors[j - 2]));
      phase = fused(phase, t2, splat(factors[j - 1]));
    }
    const Vec size = hn::IfThenElseZero(counts, vector_exp(log_size * t2));
    phase = fused(phase * t2, t, angle * splat(excess));
    Vec even = size * vector_cos(phase), odd = size * vector_sin(phase) * t;
    const size_t lane = node % lane_count;
    store(load(&moments[0][lane]) + even, &moments[0][lane]);
    even = even * t2;
    for (size_t j = 1; j < series_terms; j += 2) {
      store(load(&moments[j][lane]) - odd, &moments[j][lane]);
      store(load(&moments[j + 1][lane]) + even, &moments[j + 1][lane]);
      odd = odd * hn::Neg(t2);
      even = even * hn::Neg(t2);
    }
  }
}

// Several vectors at a time, as each step of Horner's rule waits for the last.
template <size_t count>
HWY_INLINE void series_group(const double* w, Tilt tilt, const double* series, double* out) {
  std::array<Vec, count> u, sum;
#pragma GCC unroll 8
  for (size_t c = 0; c < count; ++c) {
    const Chances chances(w + c * width, tilt);
    u[c] = chances.p - chances.rest;
    sum[c] = splat(series[series_terms - 1]);
  }
#pragma GCC unroll 32
  for (size_t done = 1; done < series_terms; ++done) {
    const Vec coefficient = splat(series[series_terms - 1 - done]);
#pragma GCC unroll 8
    for (size_t c = 0; c < count; ++c) sum[c] = fused(sum[c], u[c], coefficient);
  }
#pragma GCC unroll 8
  for (size_t c = 0; c < count; ++c) {
    const Chances chances(w + c * width, tilt);
    store(as_probability(fused(chances.p * chances.rest, sum[c], chances.p)), out + c * width);
  }
}

void series_weights(const double* w, size_t size, Tilt tilt, const double* series, double* out) {
  size_t j = 0;
  for (; j + 6 * width <= size; j += 6 * width) series_group<6>(w + j, tilt, series, out + j);
  for (; j < size; j += width) series_group<1>(w + j, tilt, series, out + j);
}

void node_products(const double* w, size_t size, Tilt tilt, Nodes nodes, Lanes* products) {
  for (size_t l = 0; l < nodes.size(); ++l) products[2 * l].fill(1);
  for (size_t j = 0; j < size; j += width) {
    const Vec lesser = Chances(w + j, tilt).signed_lesser(), size_of_lesser = hn::Abs(lesser);
    const size_t lane = j % lane_count;
    for (size_t l = 0; l < nodes.size(); ++l) {
      const Vec a = fused(size_of_lesser, splat(nodes[l].cos_minus_1), splat(1));
      const Vec b = lesser * splat(nodes[l].sin);
      const Vec re = load(&products[2 * l][lane]), im = load(&products[2 * l + 1][lane]);
      store(fused(re, a, hn::Neg(im * b)), &products[2 * l][lane]);
      store(fused(re, b, im * a), &products[2 * l + 1][lane]);
    }
  }
}

// The chance m of the less likely outcome becomes m times the sum of Re(P e / F), where
// e / F = ((1 - m) e + m) / |F|^2. The terms are added as one fraction, with a single division.
void node_weights(const double* w, size_t size, Tilt tilt, Nodes nodes, double* out) {
  for (size_t j = 0; j < size; j += width) {
    const Chances chances(w + j, tilt);
    const Mask likely = chances.is_likely();
    const Vec greater = hn::IfThenElse(likely, chances.p, chances.rest);
    const Vec signed_greater = hn::IfThenElse(likely, greater, hn::Neg(greater));
    const Vec spread = splat(2) * chances.p * chances.rest;
    Vec top = zero(), bottom = splat(1);
    for (const ContourWeights::Node& node : nodes) {
      const Vec above =
          fused(signed_greater, splat(node.imaginary_p * node.sin),
                fused(greater, splat(node.real_p * node.cos_minus_1), splat(node.real_p)));
      const Vec below = fused(spread, splat(node.cos_minus_1), splat(1));
      top = fused(top, below, above * bottom);
      bottom = bottom * below;
    }
    store(as_probability(fused(chances.signed_lesser(), top / bottom, as_number(likely))), out + j);
  }
}

}  // namespace salvage::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace salvage {

void power_sums(const double* w, size_t size, Tilt tilt, Lanes* sums) {
  SALVAGE_DISPATCH(power_sums)(w, size, tilt, sums);
}

void series_moments(const std::array<double, series_terms>& factors, double excess, double step,
                    size_t nodes, Lanes* moments) {
  SALVAGE_DISPATCH(series_moments)(factors.data(), excess, step, nodes, moments);
}

void series_weights(const double* w, size_t size, Tilt tilt,
                    const std::array<double, series_terms>& series, double* out) {
  SALVAGE_DISPATCH(series_weights)(w, size, tilt, series.data(), out);
}

void node_products(const double* w, size_t size, Tilt tilt,
                   std::span<const ContourWeights::Node> nodes, Lanes* products) {
  SALVAGE_DISPATCH(node_products)(w, size, tilt, nodes, products);
}

void node_weights(const double* w, size_t size, Tilt tilt,
                  std::span<const ContourWeights::Node> nodes, double* out) {
  SALVAGE_DISPATCH(node_weights)(w, size, tilt, nodes, out);
}

}  // namespace salvage
#endif
