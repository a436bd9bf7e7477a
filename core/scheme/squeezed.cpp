#include "core/scheme/squeezed.hpp"

#include "core/scheme/acceptance.hpp"
#include "core/simd/scratch.hpp"
#include "core/steps/floors.hpp"

namespace salvage {
namespace {

// About the units of work that a step's proof takes, for each operation of the density.
constexpr double proof_of_an_operation = 300;

// About one draw in fifty needs its w, so a long batch gathers enough of them for a formula's pass.
constexpr size_t squeezed_batch = 16 * batch_size;

class Squeezed final : public Scheme {
 public:
  Squeezed(std::shared_ptr<const AcceptReject> plain, SamplerPtr with_floors)
      : Scheme(*plain), plain_(std::move(plain)), with_floors_(std::move(with_floors)) {
    columns = 1;
    provenance.lacks[Need::w] = "a squeeze decides most draws without w";
    if (work_each < work::light_proposal) largest_batch = squeezed_batch;
  }

  void propose(const Positions& at, const Draws& out, Carry& /*carry*/) const override {
    const Scratch fresh(3);
    double* const for_point = fresh[0];
    double* const for_flag = fresh[1];
    double* const floors = fresh[2];
    Undecided undecided;
    for (size_t start = 0; start < at.count; start += batch_size) {
      const Positions part = at.batch_from(start);
      fill_uniforms(part, 0, for_point, for_flag);
      with_floors_->draw(part, 1, for_point, std::array{out.z[0] + start, floors}.data());
      const BatchBits above = accept_below(floors, for_flag, part.count, out.accepted + start);
      for (size_t word = 0; word < above.size(); ++word) {
        for (uint64_t bits = above[word]; bits != 0; bits &= bits - 1) {
          const size_t j = 64 * word + static_cast<size_t>(std::countr_zero(bits));
          undecided.add(start + j, for_point[j], for_flag[j]);
          if (undecided.count == batch_size) decide(undecided, out.accepted);
        }
      }
    }
    if (undecided.count > 0) decide(undecided, out.accepted);
  }

  [[nodiscard]] Truth truth(const Expr& h, Planner& planner) const override {
    return plain_->truth(h, planner);
  }

  [[nodiscard]] double acceptance_at(uint64_t step) const override {
    return plain_->acceptance_at(step);
  }

 private:
  struct Undecided {
    void add(size_t entry, double u_of_point, double u_of_flag) {
      entries[count] = entry;
      for_point[count] = u_of_point;
      for_flag[count++] = u_of_flag;
    }

    std::array<size_t, batch_size> entries;
    std::array<double, batch_size> for_point, for_flag;
    size_t count = 0;
  };

  // A step's draw depends on its uniform alone, and not on its position.
  void decide(Undecided& undecided, double* accepted) const {
    const size_t count = std::exchange(undecided.count, 0);
    for (size_t k = count; k < rows_for(count) * lane_count; ++k)
      undecided.for_point[k] = undecided.for_flag[k] = undecided.for_point[0];
    const Scratch storage(plain_->columns + 2);
    const Draws exact(storage.data(), plain_->columns);
    plain_->propose_from({.count = count}, undecided.for_point.data(), undecided.for_flag.data(),
                         exact);
    for (size_t k = 0; k < count; ++k) accepted[undecided.entries[k]] = exact.accepted[k];
  }

  std::shared_ptr<const AcceptReject> plain_;
  SamplerPtr with_floors_;
};

}  // namespace

double draws_to_repay_a_squeeze(const Envelope& envelope) {
  const Piecewise* const steps = envelope.proposal->steps();
  if (steps == nullptr) return infinity;
  const size_t operations = Tape(envelope.target.density.expr()).size();
  return proof_of_an_operation * real(operations * steps->steps.size()) /
         std::max(envelope.weight.work_each(), work::arithmetic);
}

SchemePtr squeezed(const std::shared_ptr<const AcceptReject>& plain, Planner& planner) {
  const Envelope& envelope = plain->envelope;
  const Piecewise* const steps = envelope.proposal->steps();
  return std::make_shared<Squeezed>(
      plain,
      steps->sampler(floors_of_w(*steps, envelope.target.density, envelope.weight, planner)));
}

}  // namespace salvage
