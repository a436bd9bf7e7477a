#include "core/scheme/scheme.hpp"

namespace salvage {

std::vector<std::string> Scheme::coordinates() const {
  std::vector<std::string> names;
  for (size_t i = 1; i <= dimension; ++i)
    names.push_back(dimension == 1 ? "x" : fmt::format("x{}", i));
  return names;
}

// A power of ten of proposals, or a hundred proposals for each unit of n if that is more.
double Scheme::default_limit(uint64_t n) const {
  return std::max(std::pow(10.0, std::ceil(std::log10(work::default_limit / work_each))),
                  100 * real(n));
}

void for_each_wanted(const Positions& at, const Draws& out, Carry& carry,
                     FunctionRef<bool(size_t, uint64_t)> propose_one) {
  Lanes wanted = carry.wanted;
  for (size_t j = 0; j < at.count; ++j) {
    const size_t lane = at.lane_of(j);
    out.w[j] = out.accepted[j] = 0;
    if (wanted[lane] == 0) continue;
    const bool accepted = propose_one(j, static_cast<uint64_t>(carry.state[lane]));
    out.accepted[j] = real(accepted);
    wanted[lane] -= real(accepted);
    carry.state[lane] = accepted ? 0 : carry.state[lane] + 1;
  }
}

}  // namespace salvage
