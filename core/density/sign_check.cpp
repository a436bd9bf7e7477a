#include "core/density/sign_check.hpp"

#include <deque>

#include "core/formula/tape.hpp"
#include "core/search/cells.hpp"

namespace salvage {
namespace {

// As for box_budget(). A fault that this misses is still caught when a draw meets it.
constexpr double sign_work = 1e5;

// The search goes on for a point of this size, which is the more telling.
constexpr double ordinary_size = 100;

// In a cell this narrow beside its place, rounding decides the sign.
constexpr double sliver = 1e-12;

// After so many cuts every axis of a box of a few dimensions is a sliver.
constexpr size_t deepest = 400;

std::vector<double> point_in(const Box& box, double share) {
  std::vector<double> point;
  for (const Axis& axis : box) {
    const double x = axis.lower + share * (axis.upper - axis.lower);
    point.push_back(axis.integer ? std::round(x) : x);
    share = std::fmod(share + 1 - off_centre, 1);
  }
  return point;
}

}  // namespace

std::optional<SignFault> find_sign_fault(const LogForm& density, const Box& support,
                                         Planner& planner) {
  const Expr log_size = density.sum.expr();
  Tape signed_log(select(both(density.guard, negation(less_equal(log_size, -infinity))),
                         density.sign * call(Op::sign, abs_of(log_size)), 1),
                  &planner);
  const auto fault_at = [&](const std::vector<double>& point) {
    const Interval sign = signed_log.range(point);
    return sign.hi < 0 ||
           (sign.partial && std::isnan(signed_log.value(point)) && !signed_log.has_overflowed());
  };
  std::deque<std::pair<Box, size_t>> doubtful{{within_limits(support), 0}};
  std::optional<std::vector<double>> found;
  const auto size_of = [](const std::vector<double>& point) {
    return Interval{*std::min_element(point.begin(), point.end()),
                    *std::max_element(point.begin(), point.end())}
        .magnitude();
  };
  for (size_t budget = box_budget(sign_work, signed_log.size()); budget > 0 && !doubtful.empty();
       --budget, doubtful.pop_front()) {
    auto [box, depth] = doubtful.front();
    if (const Interval sign = signed_log.range(box); sign.lo > 0 && !sign.partial) continue;
    const std::vector<double> point = point_in(box, off_centre);
    if (fault_at(point) && fault_at(point_in(box, off_centre + 0.001)) &&
        (!found || size_of(point) < size_of(*found)))
      found = point;
    if (found && size_of(*found) < ordinary_size) break;
    Axis& axis = box[depth % box.size()];
    const bool is_sliver =
        !axis.integer && axis.upper - axis.lower < sliver * std::max(-axis.lower, axis.upper);
    if (is_atom(axis) || is_sliver) {
      if (box.size() > 1 && depth < deepest) doubtful.emplace_back(box, depth + 1);
      continue;
    }
    for (const Axis& half : halves(axis)) {
      axis = half;
      doubtful.emplace_back(box, depth + 1);
    }
  }
  if (!found) return std::nullopt;
  return SignFault{*found, signed_log.value(*found) < 0};
}

}  // namespace salvage
