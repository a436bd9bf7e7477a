#include "core/scheme/scheme.hpp"

namespace salvage {

void Scheme::set_points(const Box& of_points, const std::vector<std::string>& names) {
  support = of_points;
  own_names = names;
  dimension = support.size();
  variables = Scope().with_variables(support, names).names;
}

std::vector<std::string> Scheme::coordinates() const {
  return own_names.empty() ? default_variables(dimension) : own_names;
}

Scope Scheme::with_variables(Scope scope) const {
  scope.box = support;
  for (const auto& [name, variable] : variables) {
    if (scope.names.emplace(name, variable).second) continue;
    throw bad_input(fmt::format("the param \"{}\" has the name of a variable of this scheme", name),
                    "rename it");
  }
  for (const auto& entry : variables) {
    if (scope.definitions && scope.definitions->contains(entry.first))
      throw bad_input(fmt::format("\"{}\" is both defined and a variable", entry.first),
                      "rename one of them");
  }
  return scope;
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

std::string Scheme::limit_advice(std::string_view limit) const {
  return fmt::format("raise {}, or improve the proposal", limit);
}

}  // namespace salvage
