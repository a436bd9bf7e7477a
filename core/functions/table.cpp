#include "core/functions/table.hpp"

#include "core/base/text.hpp"
#include "core/formula/primitive.hpp"
#include "core/functions/builtin.hpp"

namespace salvage {
namespace {

constexpr Interval empty{infinity, -infinity};

// The hull of any run of intervals, in logarithmic time.
class HullTree {
 public:
  explicit HullTree(const std::vector<Interval>& leaves) : nodes_(leaves.size(), empty) {
    nodes_.insert(nodes_.end(), leaves.begin(), leaves.end());
    for (size_t k = leaves.size(); k-- > 1;) nodes_[k] = hull(nodes_[2 * k], nodes_[2 * k + 1]);
  }

  [[nodiscard]] Interval over(size_t begin, size_t end) const {
    Interval all = empty;
    for (begin += nodes_.size() / 2, end += nodes_.size() / 2; begin < end; begin /= 2, end /= 2) {
      if (begin % 2 == 1) all = hull(all, nodes_[begin++]);
      if (end % 2 == 1) all = hull(all, nodes_[--end]);
    }
    return all;
  }

 private:
  std::vector<Interval> nodes_;
};

// Stretch k lies between points k - 1 and k, so the first and the last are beyond the table.
class Stretches {
 public:
  Stretches(std::vector<double> xs, std::vector<double> ys, bool is_linear)
      : xs_(std::move(xs)),
        ys_(std::move(ys)),
        is_linear_(is_linear),
        heights_(points()),
        slopes_(is_linear ? slopes() : std::vector<Interval>{}) {}

  [[nodiscard]] double value(double x) const {
    if (std::isnan(x)) return x;
    const size_t k = stretch_of(x);
    if (is_flat(k)) return ys_[std::max<size_t>(k, 1) - 1];
    const double width = xs_[k] - xs_[k - 1];
    const auto [least, most] = std::minmax(ys_[k - 1], ys_[k]);
    return std::clamp((xs_[k] - x) / width * ys_[k - 1] + (x - xs_[k - 1]) / width * ys_[k], least,
                      most);
  }

  [[nodiscard]] Interval range(Range x) const {
    return hull(hull(at(x.lo), at(x.hi)), heights_.over(stretch_of(x.lo), stretch_of(x.hi)));
  }

  [[nodiscard]] bool has_knot(Range x) const {
    return stretch_of(x.lo) < (is_linear_ ? last_stretch(x) : stretch_of(x.hi));
  }

  [[nodiscard]] Interval slope(Range x) const {
    if (!is_linear_) return has_knot(x) ? Interval{} : Interval{0, 0};
    return slopes_.over(stretch_of(x.lo), last_stretch(x) + 1);
  }

  // Only between points of both signs do the two parts of a value cancel.
  [[nodiscard]] double size_of_parts(Range x) const {
    const Interval near = heights_.over(std::max<size_t>(stretch_of(x.lo), 1) - 1,
                                        std::min(stretch_of(x.hi) + 1, xs_.size()));
    return is_linear_ && near.lo < 0 && near.hi > 0 ? near.magnitude() : 0;
  }

 private:
  [[nodiscard]] size_t stretch_of(double x) const {
    return static_cast<size_t>(std::upper_bound(xs_.begin(), xs_.end(), x) - xs_.begin());
  }

  // Of those that have more than a point in common with x.
  [[nodiscard]] size_t last_stretch(Range x) const {
    return stretch_of(std::max(x.lo, std::nextafter(x.hi, -infinity)));
  }

  [[nodiscard]] bool is_flat(size_t k) const { return !is_linear_ || k == 0 || k == xs_.size(); }

  [[nodiscard]] Interval at(double x) const {
    const size_t k = stretch_of(x);
    const double y = value(x);
    if (is_flat(k) || x == xs_[k - 1]) return {y, y};
    const double error = 4 * 0x1p-52 * (std::abs(y) + size_of_parts({x, x}));
    const auto [least, most] = std::minmax(ys_[k - 1], ys_[k]);
    return clipped(Interval{y, y} + Interval{-error, error}, least, most);
  }

  [[nodiscard]] std::vector<Interval> points() const {
    std::vector<Interval> all;
    for (const double y : ys_) all.push_back({y, y});
    return all;
  }

  [[nodiscard]] std::vector<Interval> slopes() const {
    std::vector<Interval> all(xs_.size() + 1, {0, 0});
    for (size_t k = 1; k < xs_.size(); ++k) {
      const double slope = (ys_[k] - ys_[k - 1]) / (xs_[k] - xs_[k - 1]);
      if (ys_[k] != ys_[k - 1]) all[k] = between(slope, slope);
    }
    return all;
  }

  std::vector<double> xs_, ys_;
  bool is_linear_;
  HullTree heights_, slopes_;
};

Expr from_table(const Expr& x, std::vector<double> xs, std::vector<double> ys, bool is_linear) {
  Digest identity;
  for (size_t k = 0; k < xs.size(); ++k) identity.add(xs[k]).add(ys[k]);
  const auto table = std::make_shared<const Stretches>(xs, std::move(ys), is_linear);
  return PrimitiveFunction({
      .name = is_linear ? "interp" : "steps",
      .value = [table](double a, double) { return table->value(a); },
      .range = [table](const Primitive&, Range a, Range) { return table->range(a); },
      .slopes = [table](Range a, Range, Range) { return Primitive::Slopes{table->slope(a)}; },
      .has_corner = [table](Range a, Range) { return table->has_knot(a); },
      .knots = std::move(xs),
      .size_of_parts = [table](Range a, Range) { return table->size_of_parts(a); },
      .work = work::table_search,
      .identity = identity,
  })(x);
}

Error in_row(const TableColumn& column, size_t row, const std::string& fault,
             const std::string& remedy) {
  return bad_input(
      fmt::format("in row {}, {} is {}, {}", row + 1, column.name, column.values[row], fault),
      remedy);
}

}  // namespace

Expr interpolated(const Expr& x, std::vector<double> xs, std::vector<double> ys) {
  return from_table(x, std::move(xs), std::move(ys), true);
}

Expr stepped(const Expr& x, std::vector<double> xs, std::vector<double> ys) {
  return from_table(x, std::move(xs), std::move(ys), false);
}

void check_columns(std::initializer_list<TableColumn> columns, size_t least_rows) {
  const TableColumn& first = *columns.begin();
  for (const TableColumn& column : columns) {
    if (column.values.size() != first.values.size() || column.values.size() < least_rows) {
      throw bad_input(
          fmt::format("{} has {}", column.name, counted(column.values.size(), "value")) +
              (&column == &first ? ""
                                 : fmt::format(", and {} has {}", first.name, first.values.size())),
          fmt::format("give lists or data vectors of one length, at least {}", least_rows));
    }
    for (size_t row = 0; row < column.values.size(); ++row) {
      if (!(std::abs(column.values[row]) <= 1e150))
        throw in_row(column, row, "but must be finite, and at most 1e150 in size",
                     "remove the row, or use other units");
    }
  }
}

void check_rising(const TableColumn& column) {
  const std::vector<double>& values = column.values;
  for (size_t row = 1; row < values.size(); ++row) {
    if (values[row] > values[row - 1]) continue;
    throw in_row(column, row, fmt::format("which is not above the {} before it", values[row - 1]),
                 "sort the rows by it, upwards, and keep one row for each value");
  }
}

void check_not_negative(const TableColumn& column) {
  for (size_t row = 0; row < column.values.size(); ++row) {
    if (column.values[row] < 0)
      throw in_row(column, row, "but must not be negative",
                   "if that is noise, write pmax(..., 0) around the column");
  }
}

std::vector<Builtin> table_functions() {
  return {{"interp", "x xs|xp[] ys|fp[]", [](Operands& a) {
             try {
               check_columns({{"xs", a.list(1)}, {"ys", a.list(2)}}, 2);
               check_rising({"xs", a.list(1)});
             } catch (const Error& error) {
               throw a.error(error.cause(), error.remedy());
             }
             return interpolated(a[0], a.list(1), a.list(2));
           }}};
}

}  // namespace salvage
