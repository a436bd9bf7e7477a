#include "core/integral/quadrature.hpp"

#include <queue>

#include "core/search/cells.hpp"
#include "core/stats/special.hpp"

namespace salvage {
namespace {

constexpr size_t max_poles = 32;

// How far from a pole the power law takes over. A power of two, so that pole + gap is exact.
double pole_gap(double pole, const Axis& whole) {
  if (pole == 0) return 0x1p-240;
  const double gap = std::clamp((whole.upper - whole.lower) * 0x1p-24, std::abs(pole) * 0x1p-44,
                                std::abs(pole) * 0x1p-30);
  return std::ldexp(1.0, std::ilogb(gap));
}

}  // namespace

void Integral::add(const Integral& part, double factor) {
  if (part.diverges_at) diverges_at = part.diverges_at;
  if (part.log_scale == -infinity) return;
  if (part.log_scale > log_scale) {
    const double shrink = std::exp(log_scale - part.log_scale);
    value *= shrink;
    size *= shrink;
    error *= shrink;
    log_scale = part.log_scale;
  }
  factor *= std::exp(part.log_scale - log_scale);
  value += factor * part.value;
  size += factor * part.size;
  error += factor * part.error;
}

Integral kronrod(const std::function<Integral(double)>& term, const Axis& cell) {
  const double radius = cell.upper / 2 - cell.lower / 2;
  Integral fine;
  Integral coarse;
  for (const KronrodNode& node : kronrod_rule()) {
    const Integral value = term(cell.lower + radius * (1 + node.x));
    fine.add(value, node.weight);
    coarse.add(value, node.gauss_weight);
  }
  fine.error += std::abs(fine.value - coarse.value);
  fine.log_scale += std::log(radius);
  return fine;
}

struct LineIntegrator::Parts {
  Parts(const LogForm& density, const Expr& h, const Box& support) {
    Ranges ranges(support);
    LogForm product = density;
    product.multiply(take_log(h, ranges));
    log_size = ranges.simplify(product.expr());
    log_weight = is_extreme(h) ? log_size : ranges.simplify(density.expr());
    factor = is_extreme(h) ? product.sign : ranges.simplify(h);
  }
  Expr log_size, log_weight, factor;
};

struct LineIntegrator::Piece {
  Axis axis;
  double log_mass_bound;
  double steepness;  // a bound on the relative slope

  // Among poles the narrowest comes first, so that one is tracked down at a time.
  bool operator<(const Piece& other) const {
    return std::pair(log_mass_bound, axis.lower - axis.upper) <
           std::pair(other.log_mass_bound, other.axis.lower - other.axis.upper);
  }
};

LineIntegrator::LineIntegrator(const LogForm& density, const Expr& h, const Box& support,
                               Planner& planner)
    : LineIntegrator(Parts(density, h, support), planner) {}

LineIntegrator::LineIntegrator(const Parts& parts, Planner& planner)
    : log_size_(parts.log_size, &planner),
      log_weight_(parts.log_weight, &planner),
      factor_(parts.factor, &planner) {}

Integral LineIntegrator::term(double x) {
  point_[axis_] = x;
  const double log_weight = log_weight_.value(point_);
  if (log_weight == -infinity) return {};
  const double factor = factor_.value(point_);
  if (factor == 0) return {};
  if (box_[axis_].integer && (log_weight == infinity || std::isinf(factor)))
    return {.diverges_at = x};
  if (!std::isfinite(log_weight)) return {.log_scale = 0, .value = unknown, .error = unknown};
  return {.log_scale = log_weight, .value = factor, .size = std::abs(factor)};
}

LineIntegrator::Piece LineIntegrator::examine(const Axis& cell) {
  box_[axis_] = cell;
  const Tape::Survey weight = log_weight_.survey(box_);
  const double width = cell.upper - cell.lower + (cell.integer ? 1 : 0);
  double steepness = weight.range.width() < 1e-14 ? 0 : weight.slopes[axis_].magnitude();
  const Interval factor = factor_.range(box_);
  if (weight.range.hi == -infinity || factor.never()) return {cell, -infinity, 0};
  double log_top = weight.range.hi + std::log(factor.magnitude());
  if (!factor.is_point()) {
    const double slope = factor_.slopes(box_.size())[axis_].magnitude();
    double seen = 0;
    for (const double x :
         {cell.lower, cell.lower + 0.382 * (cell.upper - cell.lower), cell.upper}) {
      point_[axis_] = x;
      seen = std::fmax(seen, std::abs(factor_.value(point_)));
    }
    steepness = std::max(steepness, std::isinf(seen) ? infinity : slope / seen);
    if (std::isinf(factor.magnitude())) log_top = log_size_.survey(box_).range.hi;
  }
  return {cell, log_top + std::log(width), steepness};
}

// The cell's integral, or nothing if it should be cut.
std::optional<Integral> LineIntegrator::settle(const Piece& cell, double log_allowed, bool must) {
  const Axis& axis = cell.axis;
  const double width = axis.upper - axis.lower;
  Integral sum;
  if (axis.integer && width <= 256) {
    for (int k = 0; k <= width; ++k) sum.add(term(axis.lower + k));
    return sum;
  }
  if (is_atom(axis)) {
    sum.add(term(axis.lower + width / 2), width);
    return sum;
  }
  const bool tame = cell.steepness * width <= 8 && (!axis.integer || cell.steepness <= 2e-5);
  if (!tame && !must) return std::nullopt;
  sum = kronrod([this](double x) { return term(x); }, axis);
  if (axis.integer) {  // Euler and Maclaurin: the next term is steepness^2 / 12 of the sum
    sum.add(term(axis.lower), 0.5);
    sum.add(term(axis.upper), 0.5);
  }
  if (!tame) {
    // Out of budget. The error is all of it, or all that the cell may hold if that is near.
    sum.add({.log_scale = std::min(cell.log_mass_bound, sum.log_size() + 2), .error = 1});
    return sum;
  }
  // Cutting does not help against the rounding of x and of a large logarithm.
  const double noise = 1e-14 + 1e-15 * (std::abs(sum.log_scale) +
                                        cell.steepness * std::max(-axis.lower, axis.upper));
  if (must || !(sum.error > noise * sum.size) ||
      sum.log_scale + std::log(sum.error) <= log_allowed) {
    return sum;
  }
  return std::nullopt;
}

// Adds the integral over the pieces to `total`, unless it meets a pole, which it returns.
std::optional<double> LineIntegrator::sweep(const std::vector<Axis>& pieces, double tolerance,
                                            Integral& total) {
  std::priority_queue<Piece> cells;
  for (const Axis& piece : pieces) cells.push(examine(piece));
  size_t budget = box_budget(2e6, log_size_.size());
  while (!cells.empty()) {
    const Piece cell = cells.top();
    cells.pop();
    const double log_allowed = total.log_size() + std::log(tolerance);
    if (cell.log_mass_bound == -infinity || cell.log_mass_bound < log_allowed - 7) break;
    if (!cell.axis.integer && is_atom(cell.axis) && cell.log_mass_bound == infinity) {
      const Axis& atom = cell.axis;
      if (std::max(-atom.lower, atom.upper) <= near_limit) return 0;
      for (const double x : {atom.lower + (atom.upper - atom.lower) / 2, atom.upper}) {
        point_[axis_] = x;
        if (!std::isfinite(log_size_.value(point_))) return x;
      }
      return atom.lower;
    }
    if (const std::optional<Integral> part = settle(cell, log_allowed, budget == 0)) {
      total.add(*part);
      if (total.diverges_at) break;
      continue;
    }
    --budget;
    for (const Axis& half : halves(cell.axis)) cells.push(examine(half));
  }
  return std::nullopt;
}

Integral LineIntegrator::power_law_rest(double origin, double offset, bool outward) {
  const auto log_mass = [&](double distance) {  // per unit of log distance
    // In a tail take the crest of any oscillation.
    double top = -infinity;
    for (int k = 0; k < (outward ? 8 : 1); ++k) {
      point_[axis_] = origin + distance * (1 + k * 0x1p-40);
      top = std::fmax(top, log_size_.value(point_));
    }
    return top + std::log(std::abs(distance));
  };
  const double here = log_mass(offset);
  if (here < -1e6) return {};  // nothing is left, and rounding would hide its trend
  const double step = outward ? 1 / std::sqrt(std::sqrt(std::max(std::abs(offset), 16.0))) : 2;
  const double before = log_mass(offset * step);
  const double decay = (before - here) / std::abs(std::log(step));
  if (before == -infinity || !(decay > 1e-6)) {
    return {.diverges_at = outward ? std::copysign(infinity, offset) : origin};
  }
  const double earlier_decay = (log_mass(offset * step * step) - before) / std::abs(std::log(step));
  point_[axis_] = origin + offset;
  return {.log_scale = here - std::log(decay),
          .value = std::copysign(1.0, factor_.value(point_)),
          .size = 1,
          .error = std::fmin(1, std::abs(1 - earlier_decay / decay))};
}

double LineIntegrator::tail_start(double origin, double side, bool integer) {
  double distance = integer ? integer_limit : far_limit;
  for (; distance > 16 * (1 + std::abs(origin)); distance /= 4) {
    point_[axis_] = origin + side * distance;
    const Interval value = log_size_.range(point_);
    if (value.hi < -1000 || value.lo > 1000 || value.width() <= 1e-6 * (1 + std::abs(value.hi)))
      break;
  }
  return distance;
}

// What is left of the line between its tails and its poles, whose integrals go into `total`.
std::vector<Axis> LineIntegrator::open_pieces(const Axis& whole, Integral& total) {
  Axis rest = whole;
  const double origin = anchor_of(whole);
  for (const double side : {-1.0, 1.0}) {
    double& end = side < 0 ? rest.lower : rest.upper;
    if (std::isfinite(end)) continue;
    const double offset = side * tail_start(origin, side, whole.integer);
    total.add(power_law_rest(origin, offset, true));
    end = origin + offset;
  }
  std::vector<Axis> pieces;
  std::sort(total.poles.begin(), total.poles.end());
  for (const double pole : total.poles) {
    const double gap = pole_gap(pole, whole);
    if (pole - gap > rest.lower) {
      total.add(power_law_rest(pole, -gap, false));
      pieces.push_back({rest.lower, pole - gap});
    }
    if (pole + gap < rest.upper) total.add(power_law_rest(pole, gap, false));
    rest.lower = pole + gap;
  }
  if (rest.lower <= rest.upper) pieces.push_back(rest);
  return pieces;
}

void LineIntegrator::move_to(const Box& line, size_t axis) {
  box_ = line;
  axis_ = axis;
  point_.clear();
  for (const Axis& other : line) point_.push_back(other.lower);
}

bool LineIntegrator::has_infinite_tail(const Box& line) {
  move_to(line, 0);
  Integral total;
  open_pieces(line[0], total);
  return total.diverges_at.has_value();
}

Integral LineIntegrator::integrate(const Box& line, size_t axis, double tolerance) {
  move_to(line, axis);
  std::vector<double> poles;
  while (true) {
    Integral total{.poles = poles};
    const std::vector<Axis> pieces = open_pieces(line[axis], total);
    if (total.diverges_at) return total;
    const std::optional<double> pole = sweep(pieces, tolerance, total);
    if (!pole) return total;
    poles.push_back(*pole);
    if (poles.size() > max_poles) return {.log_scale = 0, .value = unknown, .error = unknown};
  }
}

}  // namespace salvage
