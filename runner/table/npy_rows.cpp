#include <bit>

#include "core/base/text.hpp"
#include "runner/table/npy.hpp"
#include "runner/table/rows.hpp"

namespace salvage {
namespace {

constexpr uint64_t most_npy_columns = 100'000;
// An array that is stored by columns is read whole.
constexpr double most_bytes_held = 0x1p30;

double from_half(uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const double fraction = real(bits & 1023U);
  const double size = exponent == 31  ? (fraction == 0 ? infinity : unknown)
                      : exponent == 0 ? std::ldexp(fraction, -24)
                                      : std::ldexp(1024 + fraction, exponent - 25);
  return bits >> 15U != 0 ? -size : size;
}

// None if it is of another kind.
std::optional<double> real_number(const NpyHeader::Field& field, const char* bytes) {
  if (field.bytes > 8 || !std::has_single_bit(field.bytes)) return std::nullopt;
  uint64_t bits = 0;
  for (size_t k = 0; k < field.bytes; ++k)
    bits = bits << 8U |
           static_cast<unsigned char>(bytes[field.is_big_endian ? k : field.bytes - 1 - k]);
  const size_t spare = 64 - 8 * field.bytes;
  if (field.kind == 'u' || field.kind == 'b') return real(bits);
  if (field.kind == 'i') return real(static_cast<std::int64_t>(bits << spare) >> spare);
  if (field.kind != 'f' || field.bytes == 1) return std::nullopt;
  return field.bytes == 8   ? std::bit_cast<double>(bits)
         : field.bytes == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                            : from_half(bits);
}

class NpyRows final : public Rows {
 public:
  NpyRows(ByteSource source, std::string file_name)
      : source_(std::move(source)), name_(std::move(file_name)) {
    within(name_, [&] { lay_out(NpyHeader::read(source_, bytes_)); });
    name_columns(fields_.size());
  }

  bool next() override {
    if (row_ == rows_) {
      if (bytes_.size() == used_ && !source_(bytes_)) return false;
      throw bad_input(name_ + " has more bytes after its array",
                      "save one array in a file: join several with numpy.concatenate");
    }
    if (is_by_columns_) {
      if (row_ == 0) take(rows_ * row_bytes_);
      start_ = row_++ * fields_[0].bytes;
      return true;
    }
    ++row_;
    take(row_bytes_);
    return true;
  }

  double number(size_t column) override {
    const std::optional<double> value =
        real_number(fields_[column], bytes_.data() + start_ + offsets_[column]);
    if (!value)
      throw error(excerpt(names[column]) + " is of a type that we do not read",
                  "save it as real numbers of 64 bits or fewer, as with astype(float)");
    if (std::isnan(*value)) throw missing(column, "NaN");
    return *value;
  }

  [[nodiscard]] std::string place() const override {
    return fmt::format("{}: row {}", name_, row_);
  }
  [[nodiscard]] uint64_t count(ByteSource /*again*/) const override { return rows_; }

 private:
  void lay_out(const NpyHeader& header) {
    const std::vector<uint64_t>& shape = header.shape;
    const uint64_t columns = shape.size() == 2 ? shape[1] : 1;
    if (shape.empty() || shape.size() > 2 || (header.is_structured && columns > 1))
      throw bad_input("its array has " + counted(shape.size(), "dimension"),
                      "save a vector, a matrix with a column for each variable, or records");
    if (columns > most_npy_columns)
      throw bad_input("its array has " + counted(columns, "column"), "save its transpose");
    rows_ = shape[0];
    if (rows_ == 0 || columns == 0 || header.fields.empty())
      throw bad_input("its array is empty", "save at least one row");
    is_by_columns_ = header.is_by_columns && columns > 1;
    if (is_by_columns_ && real(rows_) * real(columns * header.fields[0].bytes) > most_bytes_held)
      throw bad_input("its array is stored by columns, and is larger than 1 GB",
                      "save numpy.ascontiguousarray of it");
    fields_ = header.is_structured ? header.fields : std::vector(columns, header.fields[0]);
    for (const NpyHeader::Field& field : fields_) {
      offsets_.push_back(is_by_columns_ ? row_bytes_ * rows_ : row_bytes_);
      row_bytes_ += field.bytes;
      if (header.is_structured) names.push_back(field.name);
    }
    if (row_bytes_ == 0) throw bad_input("its array is empty", "save an array of numbers");
  }

  void take(size_t count) {
    if (bytes_.size() < used_ + count) bytes_.erase(0, std::exchange(used_, 0));
    while (bytes_.size() < used_ + count) {
      if (!source_(bytes_))
        throw bad_input(name_ + " is cut short", "copy it again, or write it again");
    }
    start_ = std::exchange(used_, used_ + count);
  }

  ByteSource source_;
  std::string name_, bytes_;
  std::vector<NpyHeader::Field> fields_;
  std::vector<size_t> offsets_;  // from the start of a row
  bool is_by_columns_ = false;
  uint64_t rows_ = 0, row_ = 0;
  size_t row_bytes_ = 0, start_ = 0, used_ = 0;
};

}  // namespace

std::unique_ptr<Rows> npy_rows(ByteSource source, const std::string& file_name) {
  return std::make_unique<NpyRows>(std::move(source), file_name);
}

}  // namespace salvage
