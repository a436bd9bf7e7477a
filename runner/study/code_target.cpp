#include "runner/study/code_target.hpp"

#include "core/base/text.hpp"
#include "core/fit/search.hpp"
#include "core/language/scope.hpp"
#include "core/scheme/gathered_points.hpp"

namespace salvage {
namespace {

// Code is taken to cost a microsecond a point.
constexpr double work_of_code = 1000;

}  // namespace

Box limits_of(const BatchTarget& target, const std::vector<Location>& starts,
              std::optional<size_t> dimension) {
  const size_t count = dimension.value_or(target.dimension.value_or(
      std::max({target.lower.size(), target.upper.size(), starts.empty() ? 1 : starts[0].size()})));
  if (count < 1 || count > max_variables || target.dimension.value_or(count) != count) {
    throw bad_input(
        fmt::format("the target has {}", counted(target.dimension.value_or(count), "dimension")),
        dimension ? fmt::format("the proposal has {}: make them the same", count)
                  : fmt::format("give from 1 to {}", max_variables));
  }
  Box limits(count);
  for (const auto& [given, end] :
       {std::pair(&target.lower, &Axis::lower), std::pair(&target.upper, &Axis::upper)}) {
    if (given->size() > 1 && given->size() != count)
      throw bad_input(fmt::format("the target has {}, but {}", counted(count, "dimension"),
                                  counted(given->size(), "limit")),
                      "give lower and upper one number, or one for each");
    for (size_t i = 0; i < count && !given->empty(); ++i)
      limits[i].*end = (*given)[i % given->size()];
  }
  for (const Axis& axis : limits) {
    if (!(axis.lower < axis.upper))
      throw bad_input(fmt::format("nothing lies from {} to {}", axis.lower, axis.upper),
                      "put lower below upper");
  }
  return limits;
}

Surface surface_of(const BatchTarget& target, const Box& limits, Call& call) {
  return {limits.size(), work_of_code,
          [limits, code = call.adopt(target.log_density, Call::Sharing::by_engine)](
              const Points& points) { return values_within(limits, points, code); }};
}

FittedMixture fitted_to(const BatchTarget& target, const std::vector<Location>& starts,
                        Planner& planner, Call& call) {
  const Box support = limits_of(target, starts);
  const size_t dimension = support.size();
  if (dimension > max_built_dimension)
    throw bad_input(fmt::format("an envelope is built in up to {} dimensions", max_built_dimension),
                    "give a proposal and a bound");
  check_starts(starts, support, call);
  const Planner::Step step(planner, "an envelope");
  FittedMixture fitted;
  call.on_caller_if(target.log_density.calling_thread_only, [&] {
    fitted = search_for_envelope(
        {surface_of(target, support, call), support, default_variables(dimension), starts},
        planner);
  });
  return fitted;
}

void check_starts(const std::vector<Location>& starts, const Box& support, const Call& call) {
  constexpr size_t most = 1000;
  if (starts.size() > most)
    throw bad_input(fmt::format("there are more than {}", with_commas(most)),
                    "give one near each mode")
        .at(call.spell("starts"));
  for (const Location& start : starts) {
    const auto is_within = [](double x, const Axis& axis) {
      return std::isfinite(x) && axis.range().holds(x);
    };
    if (std::equal(start.begin(), start.end(), support.begin(), support.end(), is_within)) continue;
    throw bad_input(
        fmt::format("{} is no point of the target's support, {}", point_text(start),
                    box_text(support)),
        fmt::format("give each start {} within its limits", counted(support.size(), "number")))
        .at(call.spell("starts"));
  }
}

}  // namespace salvage
