#include "runner/table/npy.hpp"

#include <charconv>

#include "core/base/text.hpp"
#include "runner/io/json.hpp"

namespace salvage {
namespace {

constexpr size_t longest_header = size_t{1} << 20U, largest_item = size_t{1} << 24U, deepest = 16;
constexpr size_t alignment = 64;

Error damaged_header() {
  return bad_input("its header is damaged", "write it again, with numpy.save");
}

std::string json_of_python(std::string_view text, bool is_latin_1) {
  std::string json;
  char quote = 0;
  size_t depth = 0;
  for (size_t k = 0; k < text.size(); ++k) {
    const char c = text[k];
    const auto byte = static_cast<unsigned char>(c);
    if (quote != 0 ? c == quote : c == '\'' || c == '"') {
      quote = quote != 0 ? '\0' : c;
      json += '"';
    } else if (quote != 0) {
      // An escape in a name is punctuation to a formula, whatever it stood for.
      k += c == '\\' ? 1 : 0;
      json += c == '\\' || c == '"'        ? "_"
              : byte >= 0x80 && is_latin_1 ? fmt::format("\\u{:04x}", byte)
                                           : std::string{c};
    } else if (c == ')' || c == ']' || c == '}') {
      if (json.ends_with(',')) json.pop_back();
      json += c == '}' ? c : ']';
      --depth;
    } else if (c != ' ' && c != 'L') {  // Python 2 wrote 3L
      if ((c == '(' || c == '[' || c == '{') && ++depth > deepest) throw damaged_header();
      json += c == '(' ? "[" : lower_case({&c, 1});
    }
  }
  return json;
}

NpyHeader::Field field_of(const std::string& name, const std::string& type) {
  if (type.size() > 1 && type[1] == 'O')
    throw bad_input("it holds Python objects, which only Python can read",
                    "save an array of numbers, as with astype(float)");
  size_t bytes = 0;
  if (type.size() > 2) std::from_chars(type.data() + 2, type.data() + type.size(), bytes);
  if (type.size() < 3 || bytes > largest_item) throw damaged_header();
  return {name, type[1], type[1] == 'U' ? 4 * bytes : bytes, type[0] == '>'};
}

// One that is itself an array is of no kind that can be used.
NpyHeader::Field field_of(const Json& entry) {
  if (!entry.at(1).is_string()) throw bad_input("it has fields within fields", "save a flat array");
  NpyHeader::Field field = field_of(entry.at(0).is_array() ? entry[0].at(1) : entry[0], entry[1]);
  for (const uint64_t length :
       entry.size() > 2 ? entry[2].get<std::vector<uint64_t>>() : std::vector<uint64_t>()) {
    if (length > largest_item || (field.bytes *= length) > largest_item) throw damaged_header();
    if (length != 1) field.kind = 'V';
  }
  return field;
}

}  // namespace

NpyHeader NpyHeader::read(const ByteSource& source, std::string& bytes) {
  const auto take = [&](size_t count) {
    while (bytes.size() < count && source(bytes)) continue;
    if (bytes.size() < count) throw damaged_header();
    std::string taken = bytes.substr(0, count);
    bytes.erase(0, count);
    return taken;
  };
  const char version = take(npy_mark.size() + 2)[npy_mark.size()];
  const std::string digits = take(version == 1 ? 2 : 4);
  size_t length = 0;
  for (size_t k = digits.size(); k-- > 0;)
    length = length << 8U | static_cast<unsigned char>(digits[k]);
  if (version < 1 || version > 3 || length > longest_header) throw damaged_header();
  try {
    const Json json = Json::parse(json_of_python(take(length), version < 3));
    const Json& type = json.at("descr");
    for (const Json& size : json.at("shape")) {
      if (!size.is_number_unsigned()) throw damaged_header();
    }
    NpyHeader header{{}, json.at("shape"), type.is_array(), json.at("fortran_order")};
    for (const Json& entry : type)
      header.fields.push_back(type.is_array() ? field_of(entry) : field_of("", entry));
    return header;
  } catch (const Json::exception&) {
    throw damaged_header();
  }
}

std::string NpyHeader::text() const {
  std::vector<std::string> types;
  for (const Field& field : fields) {
    const std::string type =
        fmt::format("'{}{}{}'", field.is_big_endian ? '>' : '<', field.kind, field.bytes);
    types.push_back(is_structured ? fmt::format("('{}', {})", field.name, type) : type);
  }
  std::string sizes;
  for (const uint64_t size : shape) sizes += fmt::format("{},", size);
  std::string dict = fmt::format("{{'descr': {}, 'fortran_order': {}, 'shape': ({})}}",
                                 is_structured ? "[" + join(types) + "]" : types[0],
                                 is_by_columns ? "True" : "False", sizes);
  // Every reader knows version 1, but only version 3 has UTF-8.
  const bool is_plain =
      dict.size() < 60'000 && std::ranges::all_of(dict, [](unsigned char c) { return c < 0x80; });
  const unsigned digits = is_plain ? 2 : 4;
  std::string bytes = std::string(npy_mark) + (is_plain ? '\1' : '\3') + '\0';
  dict.append(alignment - 1 - (bytes.size() + digits + dict.size()) % alignment, ' ')
      .push_back('\n');
  for (unsigned k = 0; k < digits; ++k) bytes += static_cast<char>(dict.size() >> (8 * k));
  return bytes + dict;
}

}  // namespace salvage
