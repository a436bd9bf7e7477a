#include "core/language/binder.hpp"

#include <numeric>

#include "core/base/text.hpp"
#include "core/formula/stable.hpp"
#include "core/language/row_groups.hpp"
#include "core/language/unknown_name.hpp"
#include "core/language/vocabulary.hpp"

namespace salvage {
namespace {

// Within these a sum of basic functions can be written out. They decide bits, so they never change.
constexpr size_t most_written_parts = 1'000'000, most_written_rows = 100'000;

// One value of a longer sum takes a tenth of a second, and planning needs thousands.
constexpr size_t most_looped_parts = 200'000'000;

// A sum of up to so many parts is no loop. It plans in some tens of milliseconds.
constexpr size_t short_sum = 2000;

// The rounding of a logarithm up to this size is under 1e-8.
constexpr double largest_log = 1e7;

using Vector = const std::vector<double>*;

// How many parts one row has.
size_t parts_of(const Syntax& syntax) {
  size_t parts = 1;
  for (const Syntax& arg : syntax.args) parts += is_reduction(syntax) ? 0 : parts_of(arg);
  return parts;
}

// With every known part computed, whatever overflows.
Expr folded(const Expr& formula) {
  return rewritten(formula, [](const Expr&) { return std::nullopt; });
}

// A formula of constants and data alone: its value, unless that is vast itself.
Expr settled(const Expr& formula) {
  Ranges anywhere({});
  Expr value = folded(stable_value(formula, anywhere));
  const Expr is_exact = less(folded(stable_value(log_of(abs_of(formula)), anywhere)), -1e300);
  const Expr size = abs_of(value);
  const Expr fits = either(is_exact, negation(either(less(size, 1e-300), less(1e300, size))));
  if (!fits.is(1)) return formula;
  double largest = 0;
  rewritten(formula, [&](const Expr& part) {
    if (part.op() == Op::exp && part.arg(0).is_known())
      largest = std::max(largest, anywhere.of(part.arg(0)).magnitude());
    return std::nullopt;
  });
  if (largest > largest_log && anywhere.of(value).magnitude() < largest / largest_log) {
    throw bad_input(
        fmt::format("a constant is lost in rounding, as factors of exp({:.3g}) cancel in it",
                    largest),
        "cancel them by hand, or use scaled functions such as i0e and kve");
  }
  return value;
}

Expr product_over_rows(const Expr& factor, size_t rows, const Expr& counts) {
  if (!factor.has_data())
    return Expr::apply_keeping_vast(Op::pow, {factor, Expr::row_sum(1, rows, counts)});
  const Expr negatives = Expr::row_sum(less(factor, 0), rows, counts);
  return select(less(call(Op::cos, pi * negatives), 0), -1, 1) *
         vast_exp(Expr::row_sum(log_of(abs_of(factor)), rows, counts));
}

class Binder {
 public:
  /// With `most_rows`, sums are written out.
  Binder(const Syntax& whole, const Scope& scope, std::optional<size_t> most_rows = {})
      : written_parts(parts_of(whole)), whole_(whole), scope_(scope), most_rows_(most_rows) {}

  Expr bind(const Syntax& syntax) {
    switch (syntax.kind) {
      case Syntax::Kind::number: return syntax.number;
      case Syntax::Kind::name: return named(syntax);
      case Syntax::Kind::call: return is_reduction(syntax) ? over_data(syntax) : called(syntax);
      case Syntax::Kind::list:
        if (rows_ != nullptr && syntax.args.size() > 1) return in_rows(vector_of(syntax));
        throw bad_input(syntax.text + ": a list stands where one number is needed",
                        "group with round brackets");
      case Syntax::Kind::unknown: break;
    }
    throw bad_input("? can only stand for a parameter of the proposal", "write a number here");
  }

  std::vector<double> list(const Syntax& syntax) {
    std::vector<double> values;
    if (syntax.kind == Syntax::Kind::list) {
      for (const Syntax& item : syntax.args) values.push_back(number(item));
      return values;
    }
    if (const Vector vector = vector_of(syntax)) return *vector;
    const std::vector<Vector> columns = columns_in(syntax, syntax);
    if (columns.empty()) return {number(syntax)};
    RowGroup all(columns[0]->size());
    std::iota(all.begin(), all.end(), 0U);
    const Expr formula = folded(for_rows(all, syntax));
    if (!formula.is_known())
      throw bad_input(syntax.text + " is not a list of numbers",
                      "write it of data and params alone");
    for (size_t row = 0; row < all.size(); ++row) values.push_back(formula.in_row(row));
    return values;
  }

  double number(const Syntax& syntax) {
    Rows* const outer = std::exchange(rows_, nullptr);
    const Expr formula = folded(bind(syntax));
    rows_ = outer;
    if (formula.is_constant() && !std::isnan(formula.value())) return formula.value();
    throw bad_input(syntax.text + " is not a number", "write a number, or a formula of the params");
  }

  size_t written_parts;
  bool is_basic = true, has_loop = false, has_vast = false;

 private:
  // Those that the formula is being bound for.
  struct Rows {
    std::span<const uint32_t> numbers;
    std::map<Vector, Expr> columns{};
  };

  // A data vector or a list; null for anything else.
  Vector vector_of(const Syntax& syntax) {
    if (syntax.kind == Syntax::Kind::name) return scope_.vector_named(syntax.name);
    if (syntax.kind != Syntax::Kind::list || syntax.args.size() < 2) return nullptr;
    is_basic = is_basic && rows_ == nullptr;
    const auto known = lists_.find(&syntax);
    return known != lists_.end() ? &known->second : &(lists_[&syntax] = list(syntax));
  }

  Expr in_rows(Vector vector) {
    if (rows_->numbers.size() == 1) return (*vector)[rows_->numbers[0]];
    const auto [column, is_new] = rows_->columns.try_emplace(vector);
    if (!is_new) return column->second;
    std::vector<double> values;
    values.reserve(rows_->numbers.size());
    for (const uint32_t row : rows_->numbers) values.push_back((*vector)[row] + 0.0);
    return column->second = Expr::datum(std::move(values));
  }

  Expr for_rows(std::span<const uint32_t> numbers, const Syntax& syntax) {
    Rows rows{numbers};
    Rows* const outer = std::exchange(rows_, &rows);
    Expr formula = bind(syntax);
    rows_ = outer;
    return formula;
  }

  Expr named(const Syntax& syntax) {
    const std::string& name = syntax.name;
    const Vector vector = scope_.vector_named(name);
    if (const auto found = scope_.names.find(name); found != scope_.names.end()) {
      if (rows_ == nullptr || vector == nullptr) return found->second;
      throw bad_input(fmt::format("\"{}\" names both a data vector and a variable or param", name),
                      scope_.may_declare && is_coordinate(name)
                          ? "give the variables names of their own, with variables=[...]"
                          : "rename the data vector");
    }
    if (vector != nullptr) {
      if (rows_ != nullptr) return in_rows(vector);
      throw bad_input(fmt::format("\"{}\" is a data vector, and stands outside a sum", name),
                      fmt::format("write it inside sum(...), as in sum(({} - x)^2)", name));
    }
    if (const std::optional<double> constant = constant_named(name)) return *constant;
    throw unknown_name(name, whole_, scope_);
  }

  const MatchedCall& matched(const Syntax& call) {
    const auto known = calls_.find(&call);
    return known != calls_.end() ? known->second : calls_.emplace(&call, call).first->second;
  }

  Expr called(const Syntax& syntax) {
    const MatchedCall& call = matched(syntax);
    is_basic = is_basic && call.is_basic;
    std::vector<Operands::Operand> given;
    given.reserve(call.arguments.size());
    for (const auto& [name, argument, constant, is_list] : call.arguments) {
      if (is_list) {
        given.push_back({name, {}, list(*argument)});
      } else {
        given.push_back(
            {name, argument != nullptr ? bind(*argument) : std::optional<Expr>(constant)});
      }
    }
    Operands operands(syntax.text, std::move(given), scope_.box, [this](size_t row) -> size_t {
      return rows_ == nullptr ? 0 : rows_->numbers[row] + 1;
    });
    return without_vast(call.function->make(operands));
  }

  Expr without_vast(const Expr& formula) {
    if (formula.variables() != 0 || formula.is_known()) return formula;
    has_vast = true;
    return most_rows_ ? folded(formula) : settled(formula);
  }

  // The vectors that a formula runs over, outside any inner sum or table.
  std::vector<Vector> columns_in(const Syntax& formula, const Syntax& blamed) {
    std::vector<Vector> columns;
    const std::function<void(const Syntax&)> visit = [&](const Syntax& syntax) {
      if (const Vector vector = vector_of(syntax)) {
        if (!columns.empty() && columns[0]->size() != vector->size()) {
          throw bad_input(fmt::format("{}: \"{}\" has {} values, and another vector has {}",
                                      blamed.text, syntax.text, vector->size(), columns[0]->size()),
                          "give each length its own sum(...)");
        }
        if (std::count(columns.begin(), columns.end(), vector) == 0) columns.push_back(vector);
      } else if (syntax.kind == Syntax::Kind::call && !is_reduction(syntax)) {
        for (const MatchedCall::Argument& argument : matched(syntax).arguments) {
          if (argument.given != nullptr && !argument.is_list) visit(*argument.given);
        }
      }
    };
    visit(formula);
    return columns;
  }

  Expr over_data(const Syntax& sum) {
    if (const auto done = sums_.find(&sum); done != sums_.end()) return done->second;
    const bool has_body = sum.args.size() == 1 && sum.args[0].keyword.empty();
    const std::vector<Vector> columns =
        has_body ? columns_in(sum.args[0], sum) : std::vector<Vector>{};
    if (columns.empty()) {
      if (has_body) bind(sum.args[0]);  // a misspelt name is the better message
      throw bad_input(
          fmt::format("{}: {}(...) takes one formula that names a data vector", sum.text, sum.name),
          lower_case(sum.name) == "min" || lower_case(sum.name) == "max"
              ? "or give it two or more arguments, with commas between them"
              : fmt::format("give {}, and write sum((y - x)^2)",
                            scope_.data_field.empty() ? "data = { y = [1.2, 0.4] } in the suite"
                                                      : "a column y with " + scope_.data_field));
    }
    const Syntax& body = sum.args[0];
    const std::string name = lower_case(sum.name);
    const size_t rows = columns[0]->size();
    is_basic = is_basic && (name == "sum" || name == "prod");
    if (name.starts_with("len")) return real(rows);
    if (name == "min" || name == "max") {
      const std::vector<double> values = list(body);
      const auto [least, most] = std::minmax_element(values.begin(), values.end());
      const bool has_nan =
          std::any_of(values.begin(), values.end(), [](double x) { return std::isnan(x); });
      return sums_[&sum] = has_nan ? unknown : name == "min" ? *least : *most;
    }
    const Op op = name == "prod" ? Op::multiply : Op::add;
    const size_t parts = parts_of(body);
    written_parts += rows > most_written_rows ? most_written_parts : rows * parts;
    if (rows * parts > most_looped_parts) {
      throw bad_input(
          fmt::format("{}: it has {} of {} each, and the limit is {} in all", sum.text,
                      counted(rows, "row"), counted(parts, "part"), with_commas(most_looped_parts)),
          "summarise the data first: group equal values, or use sufficient statistics");
    }
    std::vector<Expr> terms;
    if (most_rows_ || rows * parts <= short_sum) {
      const size_t count = std::min(rows, most_rows_.value_or(rows));
      for (size_t k = 0; k < count; ++k)
        terms.push_back(for_rows(std::array{static_cast<uint32_t>(k * rows / count)}, body));
    } else {
      has_loop = true;
      for (RowGroup& group : row_groups(columns, 1 + short_sum / parts)) {
        std::vector<double> repeats = without_repeats(group, columns);
        const Expr counts = repeats.empty() ? 1 : Expr::datum(std::move(repeats));
        const Expr row = for_rows(group, body);
        terms.push_back(op == Op::add ? Expr::row_sum(row, group.size(), counts)
                                      : product_over_rows(row, group.size(), counts));
      }
    }
    return sums_[&sum] = without_vast(reduce(op, terms, op == Op::add ? 0 : 1)) /
                         (name == "mean" ? real(rows) : 1);
  }

  const Syntax& whole_;
  const Scope& scope_;
  std::optional<size_t> most_rows_;
  Rows* rows_ = nullptr;
  std::map<const Syntax*, MatchedCall> calls_;
  std::map<const Syntax*, Expr> sums_;
  std::map<const Syntax*, std::vector<double>> lists_;
};

}  // namespace

Meaning::Meaning(const Syntax& syntax, const Scope& scope) : syntax_(syntax), scope_(scope) {
  Binder binder(syntax, scope);
  formula = binder.bind(syntax);
  has_loop = binder.has_loop;
  has_vast_ = binder.has_vast;
  can_be_written_out_ = binder.is_basic && binder.written_parts <= most_written_parts;
}

Expr Meaning::written_out(size_t most_rows) const {
  return has_loop || has_vast_ ? Binder(syntax_, scope_, most_rows).bind(syntax_) : formula;
}

Expr bind(const Syntax& syntax, const Scope& scope) {
  const Meaning meaning(syntax, scope);
  Ranges anywhere({});
  return meaning.can_be_written_out() ? meaning.written_out()
                                      : folded(stable_value(meaning.formula, anywhere));
}

double bind_number(const Syntax& syntax, const Scope& scope) {
  const Meaning meaning(syntax, scope);
  if (meaning.can_be_written_out()) {
    const Expr plain = meaning.written_out();
    if (plain.is_constant() && std::isfinite(plain.value())) return plain.value();
  }
  return Binder(syntax, scope).number(syntax);
}

std::vector<double> bind_list(const Syntax& syntax, const Scope& scope) {
  std::vector<double> values = Binder(syntax, scope).list(syntax);
  if (syntax.kind == Syntax::Kind::list) {
    for (size_t k = 0; k < values.size(); ++k) values[k] = bind_number(syntax.args[k], scope);
  }
  return values;
}

}  // namespace salvage
