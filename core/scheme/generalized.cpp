#include "core/scheme/generalized.hpp"

#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// What each stage would propose at the positions of a batch, drawn when first asked for. A short
// cycle draws the whole batch for each stage, which keeps it on the SIMD path; any other, one row
// at a time.
class StageDraws {
 public:
  static constexpr size_t slots = 8;

  StageDraws(const Schedule& schedule, const Positions& at, size_t columns)
      : at_(at),
        columns_(columns),
        window_(schedule.period() - 1 < slots ? batch_size : lane_count),
        storage_((columns + 2) * slots) {}

  // The columns of the draws, in which position j is valid.
  double* const* of(const AcceptReject& stage, size_t j) {
    const std::pair wanted{&stage, j - j % window_};
    auto slot = static_cast<size_t>(std::find(held_.begin(), held_.end(), wanted) - held_.begin());
    if (slot == slots) {
      held_[slot = next_++ % slots] = wanted;
      Positions part = at_;
      part.proposal = at_.proposal_of(wanted.second);
      part.count = std::min(window_, at_.count - wanted.second);
      Carry unused;
      stage.propose(part, Draws(storage_.data() + slot * (columns_ + 2), columns_, wanted.second),
                    unused);
    }
    return storage_.data() + slot * (columns_ + 2);
  }

 private:
  const Positions& at_;
  size_t columns_, window_, next_ = 0;
  Scratch storage_;
  std::array<std::pair<const AcceptReject*, size_t>, slots> held_{};
};

}  // namespace

Generalized::Generalized(std::unique_ptr<const Schedule> schedule, const Expr& damping,
                         bool restart)
    : schedule_(std::move(schedule)),
      damping_(damping),
      termination_(*schedule_, damping_, restart) {
  const AcceptReject& first = schedule_->at(1);
  set_points(first.support, first.own_names);
  columns = dimension;
  has_memory = restart;
  identity.add("generalized").add(schedule_->identity).add(damping.digest()).add(real(restart));
  description = fmt::format("{} from {}{}{}", first.envelope.target.text, schedule_->text,
                            damping.is(1) ? "" : ", damped",
                            restart ? ", restarting after each acceptance" : "");
  notice = fmt::format("the schedule is {}{}{}", termination_.verdict,
                       first.notice.empty() ? "" : "; ", first.notice);
  provenance.lacks[Need::rate] = "it is defined for plain accept-reject, with one fixed proposal";
  if (restart)
    provenance.lacks[Need::conditioning] =
        "a schedule that restarts reveals the acceptances, which would bias it";
  proposals_per_unit = termination_.mean_steps;
  work_each = work::generalized + first.work_each * (schedule_->period() - 1 < StageDraws::slots
                                                         ? real(schedule_->period())
                                                         : work::stages_of_a_long_schedule);
}

std::string Generalized::caution(const std::optional<Expr>& h, Planner& planner) const {
  return schedule_->at(1).caution(h, planner);
}

void Generalized::propose(const Positions& at, const Draws& out, Carry& carry) const {
  const Scratch uniforms(2);
  fill_uniforms(at, 0, uniforms[0], uniforms[1]);
  StageDraws stages(*schedule_, at, columns);
  Damping::Reader damping(damping_);
  for_each_wanted(at, out, carry, [&](size_t j, uint64_t failures) {
    const uint64_t step = 1 + (has_memory ? failures : at.proposal_of(j));
    double* const* const drawn = stages.of(schedule_->at(step), j);
    for (size_t i = 0; i < columns; ++i) out.z[i][j] = drawn[i][j];
    out.w[j] = drawn[columns][j] * damping.at(step);
    return uniforms[1][j] <= out.w[j];
  });
}

double Generalized::acceptance_at(uint64_t step) const {
  if (schedule_->period() == 0 && step > 1000) return unknown;
  return Damping::Reader(damping_).at(step) * schedule_->at(step).envelope.acceptance_rate;
}

double Generalized::default_limit(uint64_t n) const {
  if (may_never_end(n)) return 1000 * real(n);
  return schedule_->period() == 0 && !has_memory ? real(Schedule::max_formula_steps)
                                                 : Scheme::default_limit(n);
}

std::string Generalized::limit_advice(std::string_view limit) const {
  return schedule_->period() > 0
             ? fmt::format("raise {}, or let the chances fall more slowly", limit)
             : "let the chances fall more slowly: a formula in i has 10,000 steps at most";
}

}  // namespace salvage
