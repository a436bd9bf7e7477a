#include "core/density/factors.hpp"

namespace salvage {
namespace {

void add_conditions(const Expr& guard, std::vector<Factor>& pieces) {
  if (guard.op() == Op::logical_and) {
    for (const Expr& arg : guard.args()) add_conditions(arg, pieces);
  } else {
    pieces.push_back({guard.variables(), {.sum = 0, .guard = guard}});
  }
}

}  // namespace

std::vector<Factor> independent_factors(const LogForm& form, const Box& box, uint64_t linked) {
  if (box.size() == 1) return {{1, form}};
  std::vector<Factor> pieces{{linked, {.sum = form.sum.constant}}};
  add_conditions(Ranges(box).simplify(form.guard), pieces);
  for (const auto& term : form.sum.terms()) {
    pieces.push_back({term.value.variables()});
    pieces.back().form.sum.add_term(term.value, term.coefficient);
  }
  std::vector<Factor> factors;
  for (size_t i = 0; i < box.size(); ++i) factors.push_back({uint64_t{1} << i});
  for (const Factor& piece : pieces) {
    const uint64_t variables =
        std::max<uint64_t>(piece.variables, 1);  // a constant joins the first
    const auto shares = [&](const Factor& factor) { return (factor.variables & variables) != 0; };
    const auto home = std::find_if(factors.begin(), factors.end(), shares);
    for (auto other = home + 1;
         (other = std::find_if(other, factors.end(), shares)) != factors.end();) {
      home->variables |= other->variables;
      home->form.multiply(other->form);
      other = factors.erase(other);
    }
    home->form.multiply(piece.form);
  }
  return factors;
}

Marginal::Marginal(const Factor& factor, const Box& whole) {
  for (size_t i = 0; i < whole.size(); ++i) {
    renumbering.push_back(Expr::variable(box.size()));
    if (factor.uses(i)) box.push_back(whole[i]);
  }
  form = box.size() == whole.size() ? factor.form : substitute(factor.form, renumbering);
}

}  // namespace salvage
