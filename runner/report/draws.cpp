#include "runner/report/draws.hpp"

#include "core/base/text.hpp"
#include "core/scheme/flag_columns.hpp"
#include "core/simd/scratch.hpp"
#include "runner/table/npy.hpp"

namespace salvage {
namespace {

// Points are a plain array. With their w and their flags they are records, which keep the names.
NpyHeader npy_header_of(const std::vector<std::string>& names, uint64_t rows) {
  NpyHeader header{.shape = {rows},
                   .is_structured = names.size() > 1 && names.back() == "accepted"};
  for (size_t k = 0; k < (header.is_structured ? names.size() : 1); ++k)
    header.fields.push_back(
        {names[k], 'f', sizeof(double), std::endian::native == std::endian::big});
  if (!header.is_structured && names.size() > 1) header.shape.push_back(names.size());
  return header;
}

// The rows one after the other, for as long as it lives. With a stride they are so already.
class LaidOut {
 public:
  explicit LaidOut(const DrawRows& rows, size_t stride = 1) {
    const size_t size = rows.count * rows.columns.size();
    if (size == 0) return;
    if (stride == rows.columns.size()) {
      numbers = {rows.columns[0], size};
      return;
    }
    double* const copy = copy_.emplace(1, size)[0];
    interleave(rows.columns, rows.count, copy);
    numbers = {copy, size};
  }

  [[nodiscard]] std::string_view bytes() const {
    return {reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes()};
  }

  std::span<const double> numbers;

 private:
  std::optional<Scratch> copy_;
};

}  // namespace

DrawColumns::DrawColumns(const Scheme& scheme, bool all)
    : names(scheme.coordinates()),
      dimension_(scheme.dimension),
      all_(all),
      with_w_(all && scheme.shows_w && scheme.provenance.has(Need::w)) {
  for (const char* const added : {"w", "accepted"}) {
    if (all && std::count(names.begin(), names.end(), added) > 0)
      throw bad_input(fmt::format("the variable {} has the name of a column that is added", added),
                      "rename it, or ask for the accepted draws alone");
  }
  if (with_w_) names.emplace_back("w");
  if (all) names.emplace_back("accepted");
}

DrawRows DrawColumns::of(const double* const* z, const double* w, const double* accepted,
                         size_t count) const {
  DrawRows rows{{z, z + dimension_}, count};
  if (with_w_) rows.columns.push_back(w);
  if (all_) rows.columns.push_back(accepted);
  return rows;
}

DrawRows DrawColumns::kept(const Draws& draws, size_t count) const {
  size_t kept = count;
  for (size_t i = 0; i < dimension_ && !all_; ++i)
    kept = keep_accepted(draws.z[i], draws.accepted, count);
  return of(draws.z.data(), draws.w, draws.accepted, kept);
}

DrawWriter::DrawWriter(const std::vector<std::string>& names, TextSink sink, uint64_t rows)
    : sink_(std::move(sink)) {
  if (!sink_.write) throw bad_input("the sink is empty", "set its member write");
  if (sink_.format == Format::npy) {
    opening_ = npy_header_of(names, rows).text();
    return;
  }
  check_is_plain(sink_.format);
  opening_ = sink_.format == Format::json
                 ? fmt::format("{{\"columns\": [\"{}\"], \"rows\": [", join(names, "\", \""))
                 : join(names, sink_.format == Format::csv ? "," : "\t") + "\n";
  opening_ = without_controls(opening_);
}

std::string DrawWriter::text_of(const DrawRows& rows, size_t stride) const {
  if (sink_.format == Format::npy) return std::string(LaidOut(rows, stride).bytes());
  const RowMarks marks = sink_.format == Format::json
                             ? RowMarks{",\n[", ',', ']'}
                             : RowMarks{"", sink_.format == Format::csv ? ',' : '\t', '\n'};
  return number_rows(rows.columns, rows.count, marks, stride);
}

void DrawWriter::write(std::string_view rows_text) {
  if (rows_text.empty()) return;
  if (!std::exchange(has_rows_, true)) {
    sink_.write(opening_);
    if (sink_.format == Format::json) rows_text.remove_prefix(1);  // no comma before the first row
  }
  sink_.write(rows_text);
}

void DrawWriter::write(const DrawRows& rows) {
  if (sink_.format == Format::npy) return write(LaidOut(rows).bytes());
  write(text_of(rows));
}

void DrawWriter::finish() {
  if (!has_rows_) sink_.write(opening_);
  if (sink_.format == Format::json) sink_.write("\n]}\n");
}

DrawOutlet::DrawOutlet(const std::vector<std::string>& names, const std::optional<TextSink>& sink,
                       DrawTable& table, uint64_t rows)
    : take_([&table](std::span<const double> numbers) {
        table.values.insert(table.values.end(), numbers.begin(), numbers.end());
      }) {
  table.columns = names;
  if (sink) writer_.emplace(names, *sink, rows);
}

void DrawOutlet::put(const DrawRows& rows) {
  if (writer_) return writer_->write(rows);
  take_(LaidOut(rows).numbers);
}

std::function<void()> DrawOutlet::prepare(const DrawRows& rows) {
  if (writer_) return [this, text = writer_->text_of(rows)] { writer_->write(text); };
  const LaidOut laid_out(rows);
  return
      [this, kept = std::vector(laid_out.numbers.begin(), laid_out.numbers.end())] { take_(kept); };
}

void DrawOutlet::finish() {
  if (writer_) writer_->finish();
}

std::string DrawTable::render(Format format) const {
  std::string text;
  DrawWriter writer(columns, {format, [&](std::string_view piece) { text += piece; }}, rows());
  DrawRows all{{}, rows()};
  for (size_t k = 0; k < columns.size() && !values.empty(); ++k) all.columns.push_back(&values[k]);
  writer.write(writer.text_of(all, columns.size()));
  writer.finish();
  return text;
}

}  // namespace salvage
