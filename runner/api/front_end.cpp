#include "salvage/front_end.hpp"

#include "core/base/text.hpp"
#include "core/simd/path.hpp"
#include "runner/io/files.hpp"
#include "runner/suite/value.hpp"
#include "salvage/version.hpp"

namespace salvage {

std::string_view version() { return SALVAGE_VERSION; }

std::string_view simd_path() { return simd::name_of(simd::active_path()); }

namespace front_end {

uint64_t read_count(const std::string& name, const std::string& text, uint64_t least,
                    uint64_t most) {
  return Value{.text = text, .key = name}.as_count(least, most);
}

double read_number(const std::string& name, const std::string& text) {
  return Value{.text = text, .key = name}.as_number();
}

size_t read_choice(const std::string& name, const std::string& text,
                   const std::vector<std::string>& choices) {
  const Value value{.text = text, .key = name};
  return static_cast<size_t>(std::find(choices.begin(), choices.end(), value.as_choice(choices)) -
                             choices.begin());
}

std::vector<std::string> read_list(std::string_view text, char separator) {
  return split(text, separator);
}

std::string excerpt(std::string_view text) { return salvage::excerpt(text); }

std::string without_controls(std::string_view text) { return salvage::without_controls(text); }

std::string suggestion(std::string_view name, const std::vector<std::string>& known) {
  return did_you_mean(name, known);
}

void save(const std::string& path, std::string_view bytes) { write_file(path, bytes); }

}  // namespace front_end
}  // namespace salvage
