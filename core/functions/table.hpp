#pragma once

#include "core/formula/expr.hpp"

// Functions given by tables. Beyond its ends each keeps its last value.

namespace salvage {

/// Linear between its points.
Expr interpolated(const Expr& x, std::vector<double> xs, std::vector<double> ys);
/// ys[k] from xs[k] up to the next.
Expr stepped(const Expr& x, std::vector<double> xs, std::vector<double> ys);

/// One column of a table, for the checks below. Each throws an error that names the row.
struct TableColumn {
  std::string_view name;
  const std::vector<double>& values;
};
/// They are equally long, and finite.
void check_columns(std::initializer_list<TableColumn> columns, size_t least_rows);
void check_rising(const TableColumn& column);
void check_not_negative(const TableColumn& column);

}  // namespace salvage
