#include "core/formula/row_loop.hpp"

#include "core/base/careful_sum.hpp"
#include "core/formula/linear.hpp"
#include "core/formula/row_kernels.hpp"
#include "core/formula/tape.hpp"
#include "core/simd/scratch.hpp"

namespace salvage {
namespace {

// So many rows go through one step of the body in the time that a tape takes for one of its own.
constexpr size_t rows_per_step = 8;

// Above this, a sum of softplus terms from one logarithm is as accurate as one of their own.
constexpr double least_mean_softplus = 0.05;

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
    : digest_(sum.digest()), rows_(sum.rows()), body_(with_variables(sum.arg(1) * sum.arg(0))) {
  compile();
  const size_t start = (rows_ - 1) / batch_size * batch_size;
  const size_t padded = rows_for(rows_ - start) * lane_count;
  last_batch_.reserve(columns_.size(), padded);
  for (size_t k = 0; k < columns_.size(); ++k) {
    for (size_t j = 0; j < padded; ++j)
      last_batch_[k][j] = columns_[k].in_row(std::min(start + j, rows_ - 1));
  }
}

std::optional<RowLoop::Predictor> RowLoop::as_predictor(const Expr& part) const {
  if (part.op() != Op::add && part.op() != Op::subtract) return std::nullopt;
  const Linear sum = Linear::of(part);
  Predictor predictor{sum.constant, {}};
  size_t products = 0;
  for (const auto& [value, coefficient] : sum.terms()) {
    Predictor::Term term{coefficient, {}, {}};
    for (const Expr& factor : value.op() == Op::multiply ? value.args() : std::vector{value}) {
      if (factor.op() != Op::variable) return std::nullopt;
      const bool is_input = factor.index() < inputs_.size();
      if (std::exchange(is_input ? term.input : term.column,
                        factor.index() - (is_input ? 0 : inputs_.size())))
        return std::nullopt;
    }
    products += term.input && term.column ? 1U : 0U;
    predictor.terms.push_back(term);
  }
  return products >= 2 && predictor.terms.size() <= max_variables ? std::optional(predictor)
                                                                  : std::nullopt;
}

void RowLoop::compile() {
  const size_t first_predictor = inputs_.size() + columns_.size();
  size_t terms = 0;
  Expr body = rewritten(without_zero_terms(body_, inputs_.size(), columns_),
                        [&](const Expr& part) -> std::optional<Expr> {
                          const std::optional<Predictor> predictor = as_predictor(part);
                          if (!predictor) return std::nullopt;
                          terms += predictors_.emplace_back(*predictor).terms.size();
                          return Expr::variable(first_predictor + predictors_.size() - 1);
                        });
  size_ = rows_ * (Program({body}).instructions.size() + terms) / rows_per_step;
  is_softplus_ = body.op() == Op::log_add_exp && (body.arg(0).is(0) || body.arg(1).is(0));
  if (is_softplus_) body = Expr(body.arg(body.arg(0).is(0) ? 1 : 0));
  is_one_predictor_ = body.op() == Op::variable && body.index() == first_predictor;
  program_ = Program({body});
  rewritten(body, [&](const Expr& part) {
    if (part.op() == Op::variable && part.index() < inputs_.size())
      read_inputs_.push_back(part.index());
    return std::nullopt;
  });
  work_each_ = real(rows_) * (program_.work_each() + work::arithmetic * real(terms) / 2 +
                              (is_softplus_ ? work::softplus_row : 0));
}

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

double RowLoop::batch_total(const double* const* sources, double* precomputed,
                            size_t length) const {
  alignas(64) std::array<double, batch_size> space;
  double* terms = space.data();
  const size_t padded = rows_for(length) * lane_count;
  if (precomputed != nullptr) {
    terms = precomputed;
  } else {
    program_.run(sources, &terms, length);
  }
  std::fill(terms + length, terms + padded, is_softplus_ ? -infinity : 0);
  if (!is_softplus_) return column_total(terms, padded);
  if (const double quick = softplus_total(terms, padded);
      quick > least_mean_softplus * real(length))
    return quick;
  static const Program softplus({call(Op::log_add_exp, 0, Expr::variable(0))});
  const Scratch exact(1);
  softplus.run(&terms, exact.data(), padded);
  return column_total(exact[0], padded);
}

double RowLoop::value(std::span<const double> inputs) const {
  const size_t first_predictor = inputs.size() + columns_.size();
  const Scratch scratch(first_predictor + predictors_.size());
  thread_local std::vector<const double*> sources;
  sources.assign(scratch.data(), scratch.data() + first_predictor + predictors_.size());
  for (const size_t k : read_inputs_)
    std::fill_n(scratch[k], std::min(batch_size, rows_for(rows_) * lane_count), inputs[k]);
  const double** const columns = sources.data() + inputs.size();
  CarefulSum sum;
  for (size_t start = 0; start < rows_; start += batch_size) {
    const size_t length = std::min(batch_size, rows_ - start);
    for (size_t k = 0; k < columns_.size(); ++k)
      columns[k] = start + length < rows_ ? columns_[k].table().data() + start : last_batch_[k];
    for (size_t p = 0; p < predictors_.size(); ++p) {
      std::array<double, max_variables> factors;
      std::array<const double*, max_variables> own;
      double constant = predictors_[p].constant;
      size_t count = 0;
      for (const auto& [coefficient, input, column] : predictors_[p].terms) {
        const double factor = input ? coefficient * inputs[*input] : coefficient;
        if (!column) {
          constant += factor;
          continue;
        }
        factors[count] = factor;
        own[count++] = columns[*column];
      }
      linear_combination(constant, {factors.data(), count}, own.data(),
                         rows_for(length) * lane_count, scratch[first_predictor + p]);
    }
    sum.add(batch_total(sources.data(), is_one_predictor_ ? scratch[first_predictor] : nullptr,
                        length));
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
