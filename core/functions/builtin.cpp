#include "core/functions/builtin.hpp"

#include "core/base/text.hpp"
#include "core/formula/ranges.hpp"

namespace salvage {

namespace {

// That a formula is whole, unless it is so by its form, which intervals cannot see.
Expr wholeness(const Expr& formula, const Box& box) {
  const Op op = formula.op();
  if (op == Op::variable && formula.index() < box.size() && box[formula.index()].integer) return 1;
  const bool is_ring =
      op == Op::add || op == Op::subtract || op == Op::multiply || op == Op::negate;
  const auto is_sure = [&](const Expr& part) { return wholeness(part, box).is(1); };
  return is_ring && std::all_of(formula.args().begin(), formula.args().end(), is_sure)
             ? 1
             : is_whole(formula);
}

}  // namespace

std::vector<Expr> Operands::all() const {
  std::vector<Expr> values;
  values.reserve(size());
  for (size_t i = 0; i < size(); ++i) values.push_back((*this)[i]);
  return values;
}

Interval Operands::range(size_t i) const { return Ranges(box_).of((*this)[i]); }

const Expr& Operands::require(size_t i, const Expr& condition, std::string_view requirement) {
  const Expr& value = (*this)[i];
  if (!condition.is_known()) {
    conditions_.emplace(i, condition);
  } else if (!condition.is(1)) {
    size_t row = 0;
    while (condition.in_row(row) != 0) ++row;
    const size_t number = row_at_(row);
    throw error(fmt::format("{} is {}{}, but must be {}", operands_[i].name,
                            value.is_known() ? value.in_row(row) : unknown,
                            number == 0 ? "" : fmt::format(" in row {}", number), requirement),
                "correct it, or check the order of the arguments");
  }
  return value;
}

// By operand, as the order in which a call's arguments are checked is the compiler's choice, and
// the form of this value is in the key of a cell.
Expr Operands::checked(const Expr& value) const {
  Expr valid = 1;
  for (const auto& entry : conditions_) valid = both(valid, entry.second);
  return value * select(valid, 1, unknown);
}

// A variable may touch 0, as the edge of its range.
const Expr& Operands::positive(size_t i) {
  const Expr& value = (*this)[i];
  return require(i, value.is_known() ? less(0, value) : less_equal(0, value), "positive");
}

const Expr& Operands::not_negative(size_t i) {
  return require(i, less_equal(0, (*this)[i]), "at least 0");
}

const Expr& Operands::probability(size_t i) {
  return require(i, both(less_equal(0, (*this)[i]), less_equal((*this)[i], 1)), "from 0 to 1");
}

const Expr& Operands::count(size_t i) {
  return require(i, both(less_equal(0, (*this)[i]), wholeness((*this)[i], box_)),
                 "a whole number of at least 0");
}

const Expr& Operands::whole_if_known(size_t i) {
  const Expr& value = (*this)[i];
  return value.is_known() ? require(i, is_whole(value), "a whole number") : value;
}

Error Operands::error(const std::string& cause, const std::string& remedy) const {
  return bad_input(fmt::format("{}: {}", call_, cause), remedy);
}

Error lacking(std::string_view call, std::string_view name) {
  return bad_input(fmt::format("{}: salvage lacks the function {}", call, excerpt(name)),
                   "write it with the functions that it has, or compute it elsewhere and give its "
                   "values as data, for interp(x, xs, ys)");
}

}  // namespace salvage
