#include "core/formula/row_loop.hpp"

#include "core/base/careful_sum.hpp"
#include "core/formula/tape.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// So many rows go through one step of the body in the time that a tape takes for one of its own.
constexpr size_t rows_per_step = 8;

size_t place_in(std::vector<Expr>& list, const Expr& item) {
  const auto found = std::find_if(
      list.begin(), list.end(), [&](const Expr& other) { return other.digest() == item.digest(); });
  if (found != list.end()) return static_cast<size_t>(found - list.begin());
  list.push_back(item);
  return list.size() - 1;
}

// A term is dropped where its coefficient is 0, as in a sum that is written out: y log(m) is 0 in a
// row with y = 0, even if m is 0 too.
Expr without_zero_terms(const Expr& body, size_t first_column, const std::vector<Expr>& columns) {
  return rewritten(body, [&](const Expr& part) -> std::optional<Expr> {
    for (size_t i = 0; part.op() == Op::multiply && i < 2; ++i) {
      const Expr& factor = part.arg(i);
      const Expr& other = part.arg(1 - i);
      if (factor.op() == Op::variable && factor.index() >= first_column &&
          columns[factor.index() - first_column].column().has_zero && other.op() != Op::variable)
        return select(factor, factor * without_zero_terms(other, first_column, columns), 0);
    }
    return std::nullopt;
  });
}

}  // namespace

RowLoop::RowLoop(const Expr& sum)
    : digest_(sum.digest()),
      rows_(sum.rows()),
      body_(with_variables(sum.arg(1) * sum.arg(0))),
      program_({without_zero_terms(body_, inputs_.size(), columns_)}) {}

Expr RowLoop::with_variables(const Expr& body) {
  const auto replace = [&](const Expr& part) -> std::optional<Expr> {
    if (part.is_constant()) return part;
    if (!part.has_data()) return Expr::variable(place_in(inputs_, part));
    if (part.op() != Op::datum) return std::nullopt;
    return Expr::variable(inputs_.size() + place_in(columns_, part));
  };
  rewritten(body, replace);  // to count the inputs, which the columns come after
  return rewritten(body, replace);
}

size_t RowLoop::size() const { return rows_ * program_.instructions.size() / rows_per_step; }

double RowLoop::value(std::span<const double> inputs) const {
  const size_t count = inputs.size() + columns_.size();
  const Scratch scratch(count + 1);
  thread_local std::vector<const double*> sources;
  sources.assign(scratch.data(), scratch.data() + count);
  for (size_t k = 0; k < inputs.size(); ++k) std::fill_n(scratch[k], batch_size, inputs[k]);
  double* const terms = scratch[count];
  CarefulSum sum;
  for (size_t start = 0; start < rows_; start += batch_size) {
    const size_t length = std::min(batch_size, rows_ - start);
    const size_t padded = rows_for(length) * lane_count;
    for (size_t k = inputs.size(); k < count; ++k) {
      const double* const from = columns_[k - inputs.size()].table().data() + start;
      sources[k] = length == padded ? from : scratch[k];
      if (length < padded)
        std::fill(std::copy_n(from, length, scratch[k]), scratch[k] + padded, *from);
    }
    program_.run(sources.data(), &terms, length);
    std::fill(terms + length, terms + padded, 0);
    sum.add(column_total(terms, padded));
  }
  return sum.total();
}

SumBounds RowLoop::bounds(std::span<const Interval> inputs, SumBounds::Extent extent) const {
  return bounds_of_sum(body_, inputs, columns_, extent);
}

bool RowLoop::overflows(std::span<const double> inputs) const {
  Tape tape(body_);
  std::vector<double> point(inputs.begin(), inputs.end());
  for (size_t row = 0; row < rows_; ++row) {
    point.resize(inputs.size());
    for (const Expr& column : columns_) point.push_back(column.in_row(row));
    if (!std::isfinite(tape.value(point))) return tape.has_overflowed();
  }
  return true;  // in the adding
}

}  // namespace salvage
