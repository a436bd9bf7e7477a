#include "core/stats/paired_moments.hpp"

namespace salvage {
namespace {

// The sums about mean + shift, by the binomial theorem; the sum of first powers is 0.
Moments moved(const Moments& m, double shift) {
  const double n = real(m.count);
  const double d = -shift;
  Moments result = m;
  result.m2 = m.m2 + n * d * d;
  result.m3 = m.m3 + d * (3 * m.m2 + n * d * d);
  result.m4 = m.m4 + d * (4 * m.m3 + d * (6 * m.m2 + n * d * d));
  return result;
}

// From each mean to the mean of both.
std::pair<double, double> shifts(const Moments& a, const Moments& b) {
  const double gap = (b.mean - a.mean) / real(a.count + b.count);
  return {gap * real(b.count), -gap * real(a.count)};
}

}  // namespace

Moments& Moments::operator+=(const Moments& other) {
  if (other.count == 0) return *this;
  if (count == 0) return *this = other;
  const auto [own, others] = shifts(*this, other);
  const Moments a = moved(*this, own);
  const Moments b = moved(other, others);
  return *this = {count + other.count,
                  mean + own,
                  a.m2 + b.m2,
                  a.m3 + b.m3,
                  a.m4 + b.m4,
                  std::min(min, other.min),
                  std::max(max, other.max)};
}

double Moments::variance() const { return count < 2 ? unknown : m2 / real(count - 1); }

double Moments::standard_error() const { return std::sqrt(variance() / real(count)); }

PairedMoments PairedMoments::about(double dx, double dy) const {
  const double n = real(x.count);
  const double a = -dx;
  const double b = -dy;
  return {.x = moved(x, dx),
          .y = moved(y, dy),
          .xy = xy + n * a * b,
          .xxy = xxy + b * x.m2 + 2 * a * xy + n * a * a * b,
          .xyy = xyy + a * y.m2 + 2 * b * xy + n * a * b * b,
          .xxyy = xxyy + 2 * b * xxy + 2 * a * xyy + b * b * x.m2 + a * a * y.m2 + 4 * a * b * xy +
                  n * a * a * b * b};
}

PairedMoments& PairedMoments::operator+=(const PairedMoments& other) {
  if (other.x.count == 0) return *this;
  if (x.count == 0) return *this = other;
  const auto [own_x, others_x] = shifts(x, other.x);
  const auto [own_y, others_y] = shifts(y, other.y);
  const PairedMoments a = about(own_x, own_y);
  const PairedMoments b = other.about(others_x, others_y);
  x += other.x;
  y += other.y;
  xy = a.xy + b.xy;
  xxy = a.xxy + b.xxy;
  xyy = a.xyy + b.xyy;
  xxyy = a.xxyy + b.xxyy;
  return *this;
}

}  // namespace salvage
