#include "core/formula/primitive.hpp"

namespace salvage {
namespace {

// The shortest secant, as a share of its place. Its own rounding is then 1e-9 of the value.
constexpr double least_secant = 0x1p-20;

Interval at_point(const Primitive& f, double a, double b) {
  const double value = f.value(a, b);
  if (std::isnan(value)) return {};
  const Interval range = between(value, value, f.ulps);
  if (!f.size_of_parts || std::isinf(value)) return range;
  const double error = f.ulps * 0x1p-52 * f.size_of_parts({a, a}, {b, b});
  return range + Interval{-error, error};
}

// The slope of a convex or concave function over `own` lies between those of the secants that
// adjoin it.
Interval secants(const Primitive& f, size_t axis, const Interval& own, double other) {
  const auto secant = [&](double end, double side) {
    const double step =
        std::clamp(own.width() / 4, least_secant * std::abs(end), std::abs(end) / 2);
    const double beyond = end + side * step;
    if (!std::isnormal(step) || !f.domain[axis].holds(beyond)) return Interval{};
    const auto at = [&](double x) {
      return axis == 0 ? at_point(f, x, other) : at_point(f, other, x);
    };
    return (at(beyond) - at(end)) / (Interval::point(beyond) - Interval::point(end));
  };
  return hull(secant(own.lo, -1), secant(own.hi, 1));
}

}  // namespace

Interval Primitive::over_corners(const Interval& a, const Interval& b) const {
  const auto along = [&](double other) {
    const Interval first = at_point(*this, a.lo, other);
    return a.lo == a.hi ? first : hull(first, at_point(*this, a.hi, other));
  };
  return b.lo == b.hi ? along(b.lo) : hull(along(b.lo), along(b.hi));
}

Interval Primitive::enclose(const Interval& a, const Interval& b) const {
  const Interval x = clipped(a, domain[0].lo, domain[0].hi);
  const Interval y = clipped(b, domain[1].lo, domain[1].hi);
  if (x.lo > x.hi || y.lo > y.hi) return undefined;
  Interval result = range ? range(*this, x, y) : over_corners(x, y);
  if (!(result.lo <= result.hi)) return undefined;
  result.partial = result.partial || a.partial || b.partial || x.lo != a.lo || x.hi != a.hi ||
                   y.lo != b.lo || y.hi != b.hi;
  return result;
}

Primitive::Slopes Primitive::partials(const Interval& a, const Interval& b,
                                      const Interval& over) const {
  if (slopes) return slopes(a, b, over);
  const auto along = [&](size_t axis, const Interval& own, const Interval& other) {
    const Interval first = secants(*this, axis, own, other.lo);
    return other.lo == other.hi ? first : hull(first, secants(*this, axis, own, other.hi));
  };
  return {along(0, a, b), along(1, b, a)};
}

double Primitive::rounding(const Interval& a, const Interval& b, const Interval& over) const {
  return ulps * 0x1p-52 * (over.magnitude() + (size_of_parts ? size_of_parts(a, b) : 0));
}

PrimitiveFunction::PrimitiveFunction(Primitive primitive) {
  primitive.identity.add(primitive.name);
  primitive_ = std::make_shared<const Primitive>(std::move(primitive));
}

}  // namespace salvage
