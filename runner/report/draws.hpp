#pragma once

#include "core/scheme/scheme.hpp"
#include "runner/io/grid.hpp"
#include "salvage/draw_table.hpp"

namespace salvage {

/// Some rows of numbers, by column.
struct DrawRows {
  std::vector<const double*> columns;
  size_t count;
};

/// Which columns of a scheme's draws are shown: the point, or with `all` its w and its flag too.
class DrawColumns {
 public:
  DrawColumns(const Scheme& scheme, bool all);

  /// Every one of some draws.
  [[nodiscard]] DrawRows of(const double* const* z, const double* w, const double* accepted,
                            size_t count) const;
  /// Without `all`, just the accepted ones, which it moves to the front.
  [[nodiscard]] DrawRows kept(const Draws& draws, size_t count) const;

  std::vector<std::string> names;

 private:
  size_t dimension_;
  bool all_, with_w_;
};

/// Renders draws as they come.
class DrawWriter {
 public:
  /// Only NumPy's format needs to know how many rows will come.
  DrawWriter(const std::vector<std::string>& names, TextSink sink, uint64_t rows);

  /// Threads can share this.
  [[nodiscard]] std::string text_of(const DrawRows& rows, size_t stride = 1) const;
  void write(std::string_view rows_text);
  void write(const DrawRows& rows);
  void finish();

 private:
  TextSink sink_;
  std::string opening_;
  bool has_rows_ = false;
};

/// Puts rows where a request wants them: into its sink, or else into a table.
class DrawOutlet {
 public:
  DrawOutlet(const std::vector<std::string>& names, const std::optional<TextSink>& sink,
             DrawTable& table, uint64_t rows);

  /// Gets the numbers of some rows, one row after the other.
  using TakeNumbers = std::function<void(std::span<const double>)>;
  explicit DrawOutlet(TakeNumbers take) : take_(std::move(take)) {}

  /// For rows whose turn it is, which need not be copied.
  void put(const DrawRows& rows);
  /// Any thread may prepare rows. What that returns hands them on, and is called in their order.
  [[nodiscard]] std::function<void()> prepare(const DrawRows& rows);
  void finish();

 private:
  std::optional<DrawWriter> writer_;
  TakeNumbers take_;
};

}  // namespace salvage
