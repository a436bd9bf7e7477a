#include "runner/report/draws.hpp"

#include "core/base/text.hpp"
#include "runner/io/console.hpp"
#include "runner/io/grid.hpp"

namespace salvage {

DrawWriter::DrawWriter(const Scheme& scheme, bool all, std::string format)
    : scheme_(scheme), all_(all), format_(std::move(format)) {
  std::vector<std::string> names = scheme.coordinates();
  if (all && scheme.provenance.has(Need::w)) names.emplace_back("w");
  if (all) names.emplace_back("accepted");
  opening_ = format_ == "json"
                 ? fmt::format("{{\"columns\": [\"{}\"], \"rows\": [", join(names, "\", \""))
                 : join(names, format_ == "csv" ? "," : "\t") + "\n";
}

std::string DrawWriter::rows(const Draws& draws, size_t count) const {
  if (all_) return every_row(draws.z.data(), draws.w, draws.accepted, count);
  size_t kept = 0;
  for (size_t j = 0; j < count; ++j) {
    for (size_t i = 0; i < scheme_.dimension; ++i) draws.z[i][kept] = draws.z[i][j];
    kept += draws.accepted[j] != 0 ? 1 : 0;
  }
  return every_row(draws.z.data(), draws.w, draws.accepted, kept);
}

std::string DrawWriter::every_row(const double* const* z, const double* w, const double* accepted,
                                  size_t count) const {
  std::vector<const double*> columns(z, z + scheme_.dimension);
  if (all_ && scheme_.provenance.has(Need::w)) columns.push_back(w);
  if (all_) columns.push_back(accepted);
  if (format_ == "json") return number_rows(columns, count, {",\n[", ',', ']'});
  return number_rows(columns, count, {"", format_ == "csv" ? ',' : '\t', '\n'});
}

void DrawWriter::print_rows(std::string_view text) {
  if (text.empty()) return;
  if (!std::exchange(has_rows_, true)) {
    print(opening_);
    if (format_ == "json") text.remove_prefix(1);  // no comma before the first row
  }
  print(text);
}

void DrawWriter::finish() {
  if (!has_rows_) print(opening_);
  if (format_ == "json") print("\n]}\n");
}

}  // namespace salvage
