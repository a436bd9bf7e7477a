#include "core/integral/quadrature.hpp"

#include "core/base/heap.hpp"
#include "core/formula/stable.hpp"
#include "core/integral/knots.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// Each pole starts the integral again. A function with more is periodic, and has no end of them.
constexpr size_t max_poles = 32;

// The budget of one integral, as for box_budget(): about a second, and less for one of a plane's
// many.
constexpr double line_work = 2e6, inner_work = 1e5;

// A smooth posterior takes under a hundred cuts. One with a kink for each row takes any number.
constexpr size_t least_cuts = 200;

// Over a cell the logarithm may change by this much: the rule integrates e^(8t) to the last bit.
constexpr double tame_change = 8;

// So many integers are summed one by one. More go to the rule, once a step of 1 changes the
// logarithm so little that the next term of Euler and Maclaurin, its square over 12, is 3e-11.
constexpr double most_summed = 256, lattice_steepness = 2e-5;

// A cell is left out at e^-7 of the error allowed, so that a thousand of them stay within it.
constexpr double log_negligible = -7;

// The rule's error at a kink, as a share of slope x width^2. It is under a thousandth wherever the
// kink lies.
constexpr double kink_error = 1e-3;

// The relative rounding of a sum of the rule, and that of a logarithm or an x of size 1.
constexpr double sum_noise = 1e-14, term_noise = 1e-15;

// The share of a bound on rounding that the errors of many terms come to at most.
constexpr double usual_rounding = 0.1;

// With this error beside its poles an integral is worth a second term there.
constexpr double rough_pole = 1e-10;

// A cell whose budget has run out may hold e^2 times what its nodes saw.
constexpr double log_unsettled = 2;

}  // namespace

struct LineIntegrator::Parts {
  Parts(const LogForm& density, const Expr& h, const Box& support) {
    Ranges ranges(support);
    LogForm product = density;
    product.multiply(stable_take_log(h, ranges));
    log_size = ranges.simplify(product.expr());
    auto [large, rest] = stable_factors(h, ranges);
    factor = ranges.simplify(rest * large.sign);
    LogForm weight = density;
    weight.multiply(large);
    log_weight = h.is(1) ? log_size : ranges.simplify(weight.expr());
    if (support.size() > 1 || support[0].integer) return;
    knots = knots_of(log_weight * factor);
    if (knots.empty()) return;
    factor = factor * ranges.simplify(take_tables(weight));
    log_weight = ranges.simplify(weight.expr());
  }
  Expr log_size, log_weight, factor;
  std::vector<double> knots;
};

struct LineIntegrator::Piece {
  Axis axis;
  double log_mass_bound;
  double steepness;  // a bound on the relative slope
  bool has_corner = false;
  double widest_stretch = axis.upper - axis.lower;  // between knots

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
      log_weight_(parts.log_weight.digest() == parts.log_size.digest()
                      ? log_size_
                      : Tape(parts.log_weight, &planner)),
      factor_(parts.factor, &planner),
      knots_(parts.knots) {}

std::span<const double> LineIntegrator::knots_in(const Axis& cell) const {
  const auto first = std::upper_bound(knots_.begin(), knots_.end(), cell.lower);
  return {first, std::lower_bound(first, knots_.end(), cell.upper)};
}

double LineIntegrator::log_size_at(double x) {
  point_[axis_] = x;
  return log_size_.value(point_);
}

Integral LineIntegrator::term(double x) {
  point_[axis_] = x;
  const double log_weight = log_weight_.value(point_);
  if (log_weight == -infinity) return {};
  const double factor = factor_.value(point_);
  if (factor == 0) return {};
  if (std::isfinite(log_weight) && std::isfinite(factor))
    return {.log_scale = log_weight, .value = factor, .size = std::abs(factor)};
  const bool is_infinite = (log_weight == infinity && !log_weight_.has_overflowed()) ||
                           (std::isinf(factor) && !factor_.has_overflowed());
  return box_[axis_].integer && is_infinite ? Integral{.diverges_at = x} : Integral::undecided();
}

LineIntegrator::Piece LineIntegrator::examine(const Axis& cell) {
  box_[axis_] = cell;
  const Tape::Knots knots = knots_.empty() ? Tape::Knots::counted : Tape::Knots::cut;
  Tape::Survey weight = log_weight_.survey(box_);
  if (knots == Tape::Knots::cut) {
    log_weight_.range(box_);
    weight.slopes = log_weight_.slopes(1, knots);
    weight.has_corner = log_weight_.has_corner(knots);
  }
  const double width = cell.measure();
  double steepness = weight.range.width() < sum_noise ? 0 : weight.slopes[axis_].magnitude();
  const Interval factor = factor_.range(box_);
  if (weight.range.hi == -infinity || factor.never()) return {cell, -infinity, 0};
  const bool has_corner = weight.has_corner || factor_.has_corner(knots);
  double log_top = weight.range.hi + std::log(factor.magnitude());
  if (!factor.is_point()) {
    const double slope = factor_.slopes(box_.size(), knots)[axis_].magnitude();
    double seen = knots_in(cell).empty() ? 0 : factor.magnitude();
    for (const double x :
         {cell.lower, cell.lower + off_centre * (cell.upper - cell.lower), cell.upper}) {
      point_[axis_] = x;
      seen = std::fmax(seen, std::abs(factor_.value(point_)));
    }
    steepness = std::max(steepness, std::isinf(seen) ? infinity : slope / seen);
    if (std::isinf(factor.magnitude())) log_top = log_size_.survey(box_).range.hi;
  }
  return {cell, log_top + std::log(width), steepness, has_corner,
          widest_stretch(cell, knots_in(cell))};
}

Integral LineIntegrator::by_rule(const Axis& cell) {
  const Term integrand = [this](double x) { return term(x); };
  return knots_in(cell).empty() ? kronrod(integrand, cell)
                                : between_knots(integrand, cell, knots_in(cell));
}

// The cell's integral, or nothing if it should be cut.
std::optional<Integral> LineIntegrator::settle(const Piece& cell, double log_allowed, bool must) {
  const Axis& axis = cell.axis;
  const double width = axis.upper - axis.lower;
  const double change = cell.steepness * cell.widest_stretch;
  Integral sum;
  if (axis.integer && width <= most_summed) {
    for (int k = 0; k <= width; ++k) sum.add(term(axis.lower + k));
    return sum;
  }
  if (is_atom(axis)) {
    sum.add(term(axis.lower + width / 2), width);
    sum.add_error(cell.log_mass_bound + std::log(std::fmin(change * change, 1)));
    return sum;
  }
  const bool tame = change <= tame_change && (!axis.integer || cell.steepness <= lattice_steepness);
  if (!tame && !must) return std::nullopt;
  const double log_kink_error =
      tame && cell.has_corner ? cell.log_mass_bound + std::log(kink_error * change) : -infinity;
  if (log_kink_error > log_allowed && !must) {
    has_met_kink_ = true;
    if (is_thorough_) return std::nullopt;
  }
  sum = by_rule(axis);
  if (axis.integer) {
    sum.add(term(axis.lower), 0.5);
    sum.add(term(axis.upper), 0.5);
  }
  if (must) {
    sum.add_error(tame ? log_kink_error
                  : cell.has_corner
                      ? cell.log_mass_bound
                      : std::min(cell.log_mass_bound, sum.log_size() + log_unsettled));
    return sum;
  }
  // Cutting does not help against the rounding of x and of a large logarithm.
  const double noise =
      sum_noise +
      term_noise * (std::abs(sum.log_scale) + cell.steepness * std::max(-axis.lower, axis.upper));
  if (!(sum.error > noise * sum.size) || sum.log_scale + std::log(sum.error) <= log_allowed)
    return sum;
  // The terms of a loop may be far larger than their sum.
  if (!log_weight_.has_loop()) return std::nullopt;
  point_[axis_] = axis.lower + width / 2;
  log_weight_.range(point_);
  return sum.error <= usual_rounding * log_weight_.rounding() * sum.size ? std::optional(sum)
                                                                         : std::nullopt;
}

// The pole in a cell that is too narrow to cut, if it has one.
std::optional<double> LineIntegrator::pole_in(const Piece& cell, const Integral& total) {
  const Axis& atom = cell.axis;
  const bool is_origin = std::max(-atom.lower, atom.upper) <= near_limit;
  if (cell.log_mass_bound == infinity) {
    if (is_origin) return 0;
    for (const double x : {atom.lower + (atom.upper - atom.lower) / 2, atom.upper}) {
      if (!std::isfinite(log_size_at(x))) return x;
    }
    return atom.lower;
  }
  // A pole between two doubles, as that of 1/cos(x), is finite at both. It shows as equal falls
  // over equal ratios of the distance, and counts if the cell's mass would be missed.
  if (is_origin || cell.log_mass_bound < total.log_size() + std::log(known_integral))
    return std::nullopt;
  const double x = log_size_at(atom.lower) > log_size_at(atom.upper) ? atom.lower : atom.upper;
  for (const double step : {x * 0x1p-52, x * -0x1p-52}) {
    const double middle = log_size_at(x + step * 0x1p16);
    const double fall = log_size_at(x + step * 0x1p8) - middle;
    if (fall > 0.1 && std::abs(middle - log_size_at(x + step * 0x1p24) - fall) < 0.01 * fall)
      return x;
  }
  return std::nullopt;
}

// Adds the integral over the pieces to `total`, unless it meets a pole, which it returns.
std::optional<double> LineIntegrator::sweep(const std::vector<Axis>& pieces, double tolerance,
                                            Integral& total) {
  Heap<Piece> cells;
  for (const Axis& piece : pieces) cells.push(examine(piece));
  while (!cells.empty()) {
    const Piece cell = cells.pop();
    const double log_allowed = std::max(total.log_size() + std::log(tolerance), log_floor_);
    if (cell.log_mass_bound == -infinity || cell.log_mass_bound < log_allowed + log_negligible)
      break;
    if (!cell.axis.integer && is_atom(cell.axis)) {
      if (const std::optional<double> pole = pole_in(cell, total)) return pole;
    }
    if (const std::optional<Integral> part = settle(cell, log_allowed, cuts_left_ == 0)) {
      total.add(*part);
      if (total.diverges_at || total.is_undecided()) break;
      continue;
    }
    --cuts_left_;
    for (const Axis& half : halves(cell.axis)) cells.push(examine(half));
  }
  return std::nullopt;
}

Integral LineIntegrator::between_poles(const Axis& whole, double tolerance) {
  std::vector<double> poles;
  size_t budget = box_budget(box_.size() > 1 ? inner_work : line_work, log_size_.size());
  if (log_size_.has_loop())
    budget = std::min(budget,
                      std::max(least_cuts, static_cast<size_t>(line_work) / 4 / log_size_.size()));
  for (size_t spare = budget; poles.size() <= max_poles;) {
    Integral total{.poles = poles};
    const std::vector<Axis> pieces = open_pieces(whole, total);
    if (total.diverges_at || total.is_undecided()) return total;
    cuts_left_ = budget;
    const std::optional<double> pole = sweep(pieces, tolerance, total);
    if (!pole) return total;
    poles.push_back(*pole);
    // All the searches for poles together may take one budget more.
    if (budget - cuts_left_ > spare) break;
    spare -= budget - cuts_left_;
  }
  return Integral::undecided();
}

void LineIntegrator::move_to(const Box& line, size_t axis) {
  box_ = line;
  axis_ = axis;
  point_.clear();
  for (const Axis& other : line) point_.push_back(other.lower);
}

Integral LineIntegrator::tails(const Box& line) {
  move_to(line, 0);
  Integral total;
  open_pieces(line[0], total);
  return total;
}

Integral LineIntegrator::integrate(const Box& line, size_t axis, double tolerance,
                                   double log_floor) {
  move_to(line, axis);
  log_floor_ = log_floor;
  is_thorough_ = line.size() > 1;
  has_met_kink_ = false;
  Integral plain = between_poles(line[axis], tolerance);
  const bool has_rough_pole = !plain.poles.empty() && plain.error > rough_pole * plain.size;
  if (is_thorough_ || plain.diverges_at || !(has_met_kink_ || has_rough_pole)) return plain;
  // The last bits of a mass are in the draws that a seed gives, so the plain sum stands where
  // a thorough one confirms it: one that closes in on each kink, and takes a second term at each
  // pole.
  is_thorough_ = true;
  Integral careful = between_poles(line[axis], tolerance);
  is_thorough_ = false;
  Integral gap = careful;
  gap.add(plain, -1);
  const bool is_confirmed = !has_rough_pole && careful.is_accurate() &&
                            gap.log_scale + std::log(std::abs(gap.value)) <=
                                careful.log_size() + std::log(10 * tolerance);
  return is_confirmed ? plain : careful;
}

}  // namespace salvage
