#include "runner/table/table_reader.hpp"

#include "core/base/text.hpp"
#include "runner/table/npy.hpp"

namespace salvage {

std::string as_identifier(std::string_view name) {
  std::string identifier;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80 || std::isalnum(byte) != 0) {
      identifier += c;
    } else if (!identifier.ends_with('_')) {
      identifier += '_';
    }
  }
  if (identifier.ends_with('_') && !name.ends_with('_')) identifier.pop_back();
  return identifier;
}

std::optional<size_t> column_written(const std::string& name,
                                     const std::vector<std::string>& columns) {
  for (const bool exact : {true, false}) {
    const auto matches = [&](const std::string& own) {
      return (exact ? own : as_identifier(own)) == name;
    };
    const auto found = std::find_if(columns.begin(), columns.end(), matches);
    if (found == columns.end()) continue;
    if (std::any_of(found + 1, columns.end(), matches))
      throw bad_input(fmt::format("two columns are called \"{}\"", excerpt(name)),
                      "rename one of them");
    return static_cast<size_t>(found - columns.begin());
  }
  return std::nullopt;
}

TableReader::TableReader(ByteSource source, std::string file_name)
    : file_name_(std::move(file_name)) {
  source = unpacked(std::move(source), file_name_);
  const bool is_npy = peek(source, npy_mark.size()) == npy_mark;
  rows_ = (is_npy ? npy_rows : text_rows)(std::move(source), file_name_);
}

std::optional<size_t> TableReader::find(const std::string& name) const {
  const std::string loose = lower_case(as_identifier(name));
  for (const bool exact : {true, false}) {
    std::optional<size_t> found;
    for (size_t k = 0; k < names().size(); ++k) {
      if (names()[k].empty() ||
          (exact ? names()[k] != name : lower_case(as_identifier(names()[k])) != loose))
        continue;
      if (found) {
        throw bad_input(fmt::format("{}: columns {} and {} are both called \"{}\"", file_name(),
                                    *found + 1, k + 1, excerpt(name)),
                        "rename one of them");
      }
      found = k;
    }
    if (found) return found;
  }
  return std::nullopt;
}

std::optional<size_t> TableReader::find_for_constant(const std::string& name) const {
  const std::optional<size_t> found = find(name);
  if (!found || names()[*found] == name) return found;
  throw bad_input(
      fmt::format("{} could be the constant, or the column \"{}\" of {}", name,
                  excerpt(names()[*found]), file_name()),
      "spell it as the header does for the column; for the constant, rename the column");
}

size_t TableReader::column(const std::string& name) const {
  if (const std::optional<size_t> found = find(name)) return *found;
  std::vector<std::string> known;
  for (size_t k = 0; k < names().size(); ++k) {
    if (name == std::to_string(k + 1)) return k;
    if (!names()[k].empty()) known.push_back(as_identifier(names()[k]));
  }
  throw bad_input(fmt::format("{} has no column \"{}\"", file_name(), excerpt(name)),
                  has_header() ? did_you_mean(name, known)
                               : "we found no header in it: add one, or call its columns " +
                                     excerpt(join(known)));
}

std::string TableReader::columns_text() const {
  std::vector<std::string> named;
  for (const std::string& name : names()) {
    if (!name.empty()) named.push_back(name);
  }
  std::string list = "its columns are " + excerpt(join(named), 200);
  if (rows_->header_line == 0) return list;
  return fmt::format("we took line {} as its header, so {}", rows_->header_line, list);
}

}  // namespace salvage
