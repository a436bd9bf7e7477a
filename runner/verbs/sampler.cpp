// A problem that is planned once, and drawn from many times.
#include <atomic>

#include "core/base/text.hpp"
#include "runner/report/draws.hpp"
#include "runner/verbs/sampling.hpp"
#include "runner/verbs/streamer.hpp"
#include "salvage/verbs/sample.hpp"

namespace salvage {
namespace {

// About a tenth of a millisecond.
constexpr double work_of_a_moment = 1e5;

PlannedProblem planned(const Problem& given, Call& call) {
  const auto [problem, scope] = PosedProblem(given, {}, call);
  Planner planner = call.planner();
  PlannedProblem plain(problem, scope, planner, call, MassWanted::if_cheap);
  warn_of(plain, call);
  return plain;
}

}  // namespace

// It turns to a squeeze once the draws that it has been asked for would have repaid one. Threads
// share it with no lock, which a fork could leave held.
struct Sampler::Plan {
  explicit Plan(PlannedProblem planned)
      : problem(std::move(planned)), threshold_(problem.draws_to_repay_without_w()) {}

  [[nodiscard]] bool is_time_to_squeeze(size_t more_draws) const {
    return !is_claimed_ && real(asked_ += more_draws) >= threshold_;
  }

  void squeeze(Call& call) const {
    Planner planner = call.planner();
    PlannedProblem made = problem.without_w(planner);
    if (is_claimed_.exchange(true)) return;
    squeezed_ = std::move(made);
    is_squeezed_ = true;
  }

  [[nodiscard]] const PlannedProblem& quickest() const {
    return is_squeezed_ ? *squeezed_ : problem;
  }

  const PlannedProblem problem;

 private:
  double threshold_;
  mutable std::atomic<uint64_t> asked_ = 0;
  mutable std::atomic<bool> is_claimed_ = false, is_squeezed_ = false;
  mutable std::optional<PlannedProblem> squeezed_;
};

Sampler::Sampler(const Problem& problem, const Context& context) {
  Call call(context);
  call.perform([&] { plan_ = std::make_shared<Plan>(planned(problem, call)); },
               needs_caller(problem));
}

size_t Sampler::dimension() const { return plan_->problem.dimension(); }

void Sampler::fill(std::span<double> buffer, Cursor& cursor, const Context& context) const {
  if (buffer.size() % dimension() != 0) {
    throw bad_input(fmt::format("the buffer holds {}, and a point has {}",
                                counted(buffer.size(), "number"), dimension()),
                    "give it room for whole points");
  }
  if (buffer.empty()) return;
  const bool squeezes = plan_->is_time_to_squeeze(buffer.size());
  // Progress takes a thread, which costs more than a few draws.
  Context quiet = context;
  const Envelope* const envelope = plan_->problem.envelope();
  if (!squeezes && envelope != nullptr &&
      real(buffer.size()) * envelope->work_each < work_of_a_moment * envelope->rough_acceptance)
    quiet = {.threads = 1, .stop = context.stop, .spell = context.spell};
  Call call(quiet);
  uint64_t used = 0;
  const auto work = [&] {
    const Cell cell = single_cell(plan_->quickest().scheme(call, Call::Sharing::by_function),
                                  buffer.size() / dimension(), {}, call);
    DrawOutlet outlet([next = buffer.begin()](std::span<const double> numbers) mutable {
      next = std::copy(numbers.begin(), numbers.end(), next);
    });
    call.monitor->begin(Progress::Stage::drawing, cell.expected_proposals());
    used = stream_draws(cell, single_key(*cell.scheme, cursor.seed), cursor.proposals, call,
                        DrawColumns(*cell.scheme, false), outlet);
  };
  try {
    call.perform(
        [&] {
          if (squeezes) plan_->squeeze(call);
          call.on_caller_if(is_best_on_caller(plan_->problem, call), work);
        },
        plan_->problem.needs_caller());
    cursor.proposals += used;
  } catch (const BoundViolated& violation) {
    if (plan_->problem.is_searched()) throw in_a_stream(violation, call);
    throw;
  }
}

}  // namespace salvage
