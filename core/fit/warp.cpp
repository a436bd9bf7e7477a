#include "core/fit/warp.hpp"

#include "core/planning/findings.hpp"

namespace salvage {
namespace {

// A coordinate, and the log of dx/dy there.
using Image = std::pair<Expr, Expr>;

template <class Map>
std::vector<Expr> on_each_axis(const std::vector<Expr>& point, const Map& map) {
  std::vector<Expr> images;
  Expr log_slope = 0;
  for (size_t i = 0; i < point.size(); ++i) {
    const Image image = map(i, point[i]);
    images.push_back(image.first);
    log_slope = log_slope + image.second;
  }
  images.push_back(log_slope);
  return images;
}

}  // namespace

std::vector<Expr> Warp::to_x(const std::vector<Expr>& y) const {
  return on_each_axis(y, [&](size_t i, const Expr& own) -> Image {
    const auto [lower, upper, integer] = limits[i];
    const Expr fall = exp_of(-abs_of(own));
    if (std::isfinite(upper - lower)) {
      // From the nearer limit, so that both keep their digits.
      const Expr gap = (upper - lower) * fall / (1 + fall);
      return {select(less(own, 0), lower + gap, upper - gap),
              std::log(upper - lower) - abs_of(own) - 2 * call(Op::log1p, fall)};
    }
    if (std::isfinite(lower)) return {lower + exp_of(own), own};
    if (std::isfinite(upper)) return {upper - exp_of(own), own};
    if (scales[i] == 0) return {own, 0};
    return {centres[i] + scales[i] / 2 * (exp_of(own) - exp_of(-own)),
            std::log(scales[i] / 2) + call(Op::log_add_exp, own, -own)};
  });
}

std::vector<Expr> Warp::to_y(const std::vector<Expr>& x) const {
  return on_each_axis(x, [&](size_t i, const Expr& own) -> Image {
    const auto [lower, upper, integer] = limits[i];
    const Expr above = log_of(own - lower);
    const Expr below = log_of(upper - own);
    if (std::isfinite(upper - lower))
      return {above - below, above + below - std::log(upper - lower)};
    if (std::isfinite(lower)) return {above, above};
    if (std::isfinite(upper)) return {below, below};
    if (scales[i] == 0) return {own, 0};
    const Expr t = (own - centres[i]) / scales[i];
    const Expr root = sqrt_of(1 + power(t, 2));
    return {call(Op::sign, t) * log_of(abs_of(t) + root), log_of(scales[i] * root)};
  });
}

void Warp::fields(Fields& field) {
  box_field(field, "warp_limits", limits);
  field("warp_centres", centres);
  field("warp_scales", scales);
  Fields::require(centres.size() == limits.size() && scales.size() == limits.size(), "warp_scales");
}

}  // namespace salvage
