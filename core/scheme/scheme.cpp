#include "core/scheme/scheme.hpp"

namespace salvage {

std::vector<std::string> Scheme::coordinates() const {
  std::vector<std::string> names;
  for (size_t i = 1; i <= dimension; ++i)
    names.push_back(dimension == 1 ? "x" : fmt::format("x{}", i));
  return names;
}

// About a minute of drawing, or a hundred proposals for each unit of n if that is more.
double Scheme::default_limit(uint64_t n) const {
  return std::max(std::pow(10.0, std::ceil(std::log10(2e10 / cost))), 100 * real(n));
}

void for_each_wanted(const Positions& at, const Draws& out, Memory& memory,
                     FunctionRef<bool(size_t, uint64_t)> propose_one) {
  Lanes wanted = memory.wanted;
  for (size_t j = 0; j < at.count; ++j) {
    const size_t lane = at.lane_of(j);
    out.w[j] = out.accepted[j] = 0;
    if (wanted[lane] == 0) continue;
    const bool accepted = propose_one(j, static_cast<uint64_t>(memory.state[lane]));
    out.accepted[j] = real(accepted);
    wanted[lane] -= real(accepted);
    memory.state[lane] = accepted ? 0 : memory.state[lane] + 1;
  }
}

}  // namespace salvage
