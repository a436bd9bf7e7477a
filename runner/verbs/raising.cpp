#include "runner/verbs/raising.hpp"

#include "core/base/text.hpp"
#include "core/scheme/acceptance.hpp"

namespace salvage {
namespace {

constexpr size_t most_restarts = 12;

// A w above this shows a mode that was missed, which is worth a new fit.
constexpr double missed_mode = 2;

// The log of the factor by which a bound is raised beyond the point that exceeded it.
constexpr double headroom = 0.1;

}  // namespace

void draw_raising_the_bound(const PosedProblem& posed, MassWanted mass, Call& call,
                            FunctionRef<void(const PlannedProblem&)> draw) {
  Problem problem = posed.problem;
  Planner planner = call.planner();
  PlannedProblem planned(problem, posed.scope, planner, call, mass);
  for (size_t restarts = 0;; ++restarts) {
    try {
      return draw(planned);
    } catch (const BoundViolated& violation) {
      if (!planned.is_searched() || restarts == most_restarts) throw;
      call.note(fmt::format(
          "a draw at {} had w = {:.6g}, so the searched bound is raised, and the run starts again",
          point_text(violation.point), violation.w));
      call.monitor->begin(Progress::Stage::planning, 0);
      if (violation.w < missed_mode) {
        planned = planned.raised(std::log(violation.w) + headroom, planner);
        continue;
      }
      problem.starts.push_back(violation.point);
      problem.bound = problem.log_bound = std::nullopt;
      planned = PlannedProblem(problem, posed.scope, planner, call, mass);
    }
  }
}

}  // namespace salvage
