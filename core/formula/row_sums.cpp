#include "core/formula/row_sums.hpp"

#include "core/base/careful_sum.hpp"

namespace salvage {
namespace {

// A square of more terms takes longer to reduce than to loop over for a few hundred draws.
constexpr size_t most_regressors = 32;

// A term as a product of its data, of what is the same in every row, and of the rest.
struct Parts {
  Expr data = 1, shared = 1, rest = 1;
};

Parts parts_of(const Expr& term) {
  if (term.is_known()) return {.data = term};
  if (!term.has_data()) return {.shared = term};
  const Op op = term.op();
  if (op == Op::multiply || op == Op::divide) {
    const Parts a = parts_of(term.arg(0));
    const Parts b = parts_of(term.arg(1));
    return {call(op, a.data, b.data), call(op, a.shared, b.shared), call(op, a.rest, b.rest)};
  }
  if (op == Op::pow && term.arg(1).is(2)) {
    const Parts base = parts_of(term.arg(0));
    return {power(base.data, 2), power(base.shared, 2), power(base.rest, 2)};
  }
  return {.rest = term};
}

// A weight of 0 drops its row, whatever the data.
Expr weighted(const Expr& weight, const Expr& data) {
  return weight.is_constant() ? weight * data : select(weight, weight * data, 0);
}

// For a weight that is known: weight x formula = the sum of parts.
void gather(const Linear& sum, const Expr& weight, const Expr& shared, std::vector<Parts>& found) {
  if (sum.constant != 0) found.push_back({weighted(weight, sum.constant), shared});
  for (const auto& [value, coefficient] : sum.terms()) {
    Parts parts = parts_of(value);
    parts.data = weighted(weight, coefficient * parts.data);
    parts.shared = shared * parts.shared;
    const Op op = parts.rest.op();
    if (op == Op::add || op == Op::subtract || op == Op::negate) {
      gather(Linear::of(parts.rest), parts.data, parts.shared, found);
    } else if (!parts.data.is(0)) {
      found.push_back(parts);
    }
  }
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  CarefulSum sum;
  for (size_t row = 0; row < a.size(); ++row) sum.add(a[row] * b[row]);
  return sum.total();
}

// The sum of w (d_1 g_1 + ... + d_k g_k)^2, for data w >= 0 and d, is |R g|^2, where R is the
// triangle of the columns sqrt(w) d by modified Gram-Schmidt.
std::optional<Linear> sum_of_squares(const Expr& weight, const Expr& base, size_t rows) {
  std::vector<Parts> terms;
  gather(Linear::of(base), 1, 1, terms);
  std::map<Digest, Parts> by_factor;
  for (const Parts& term : terms) {
    if (!term.rest.is(1)) return std::nullopt;
    const auto [place, is_new] = by_factor.try_emplace(term.shared.digest(), term);
    if (!is_new) place->second.data = place->second.data + term.data;
  }
  terms.clear();
  for (const auto& entry : by_factor) terms.push_back(entry.second);
  // With the response last, its own square is the residual sum of squares.
  std::stable_partition(terms.begin(), terms.end(),
                        [](const Parts& term) { return !term.shared.is(1); });
  if (terms.size() > most_regressors) return std::nullopt;
  std::vector<std::vector<double>> columns;
  for (const Parts& term : terms) {
    std::vector<double>& column = columns.emplace_back(rows);
    for (size_t row = 0; row < rows; ++row)
      column[row] = std::sqrt(weight.in_row(row)) * term.data.in_row(row);
  }
  Linear total;
  for (size_t j = 0; j < terms.size(); ++j) {
    const double size = dot(columns[j], columns[j]);
    if (size == 0 && dot(std::vector(rows, 1.0), columns[j]) == 0) continue;
    if (!std::isnormal(size)) return std::nullopt;
    Expr combination = terms[j].shared;
    for (size_t k = j + 1; k < terms.size(); ++k) {
      const double share = dot(columns[j], columns[k]) / size;
      for (size_t row = 0; row < rows; ++row) columns[k][row] -= share * columns[j][row];
      if (share != 0) combination = combination + share * terms[k].shared;
    }
    total.add(Linear::of(power(combination, 2)), size);
  }
  return total;
}

std::optional<Linear> without_a_loop(const Parts& term, size_t rows) {
  if (term.rest.is(1)) return Linear(Expr::row_sum(term.data, rows).value());
  if (term.rest.op() != Op::pow || !term.rest.arg(1).is(2)) return std::nullopt;
  const double sign =
      (term.data.is_constant() ? term.data.value() : term.data.column().most) > 0 ? 1 : -1;
  const std::optional<Linear> squares = sum_of_squares(sign * term.data, term.rest.arg(0), rows);
  if (!squares) return std::nullopt;
  Linear total;
  total.add(*squares, sign);
  return total;
}

}  // namespace

Linear summed_over_rows(const Linear& body, size_t rows, const Expr& counts) {
  std::vector<Parts> terms;
  gather(body, counts, 1, terms);
  Linear total;
  std::map<Digest, std::pair<Expr, Linear>> loops;  // by their shared factor
  for (const Parts& term : terms) {
    if (const std::optional<Linear> sum = without_a_loop(term, rows)) {
      if (sum->constant != 0) total.add(Linear::of(term.shared), sum->constant);
      for (const auto& [value, coefficient] : sum->terms())
        total.add(Linear::of(term.shared * value), coefficient);
      continue;
    }
    auto& [shared, inside] = loops[term.shared.digest()];
    shared = term.shared;
    inside.add(Linear::of(term.data * term.rest));
  }
  for (const auto& [digest, loop] : loops) {
    const Scaled inside = factor_out_scale(loop.second.expr());
    total.add(Linear::of(loop.first * Expr::row_sum(inside.shape, rows)), inside.scale);
  }
  return total;
}

Expr in_all_rows(const Expr& condition, size_t rows) {
  if (!condition.has_data()) return condition;
  const Op op = condition.op();
  if (op == Op::logical_and)
    return both(in_all_rows(condition.arg(0), rows), in_all_rows(condition.arg(1), rows));
  for (size_t i = 0; (op == Op::less || op == Op::less_equal) && i < 2; ++i) {
    const Expr& data = condition.arg(i);
    const Expr& other = condition.arg(1 - i);
    if (data.op() != Op::datum || data.column().has_nan || other.has_data()) continue;
    return i == 0 ? call(op, data.column().most, other) : call(op, other, data.column().least);
  }
  return less(Expr::row_sum(negation(condition), rows), 0.5);
}

}  // namespace salvage
