#include "runner/report/scale.hpp"

#include "core/base/text.hpp"

namespace salvage {
namespace {

std::vector<double> round_values(double low, double high, bool is_whole, size_t wanted) {
  const double rough = std::max((high - low) / real(wanted), is_whole ? 1.0 : 0.0);
  const double unit = std::pow(10.0, std::floor(std::log10(rough)));
  const double step = unit * (rough <= unit       ? 1
                              : rough <= 2 * unit ? 2
                              : rough <= 5 * unit ? 5
                                                  : 10);
  std::vector<double> values;
  for (int k = 0; k < 50 && (std::ceil(low / step) + k) * step <= high; ++k)
    values.push_back((std::ceil(low / step) + k) * step + 0.0);
  return values;
}

// 1, 2 and 5 times the powers of ten, or as few of them as fit.
std::vector<double> round_logs(double low, double high, size_t wanted) {
  std::vector<double> values;
  const int stride = static_cast<int>(std::ceil((high - low) / real(wanted)));
  for (auto exponent = static_cast<int>(std::floor(low)); exponent <= high; ++exponent) {
    for (const double digit : {1.0, 2.0, 5.0}) {
      const double place = exponent + std::log10(digit);
      const bool fits = digit == 1 ? exponent % stride == 0 : 3 * (high - low) <= real(wanted + 2);
      if (fits && place >= low && place <= high) values.push_back(digit * std::pow(10.0, exponent));
    }
  }
  return values.size() >= 2
             ? values
             : round_values(std::pow(10.0, low), std::pow(10.0, high), false, wanted - 1);
}

// 2e-4 for 2e-04.
std::string with_short_exponent(const std::string& text) {
  const size_t mark = text.find('e');
  return mark == std::string::npos
             ? text
             : fmt::format("{}e{}", text.substr(0, mark), std::stoi(text.substr(mark + 1)));
}

}  // namespace

Scale::Scale(double least, double most, bool is_log, bool is_whole, size_t wanted)
    : is_log_(is_log),
      low_(is_log ? std::log10(least) : least),
      high_(is_log ? std::log10(most) : most) {
  const bool is_flat = high_ - low_ <= 1e-12 * std::abs(high_);
  const double margin = !is_flat                ? 0.06 * (high_ - low_)
                        : is_log                ? 0.35
                        : low_ == 0 || is_whole ? 1
                                                : std::abs(low_) / 2;
  const bool stands_on_zero = !is_log && !is_whole && low_ == 0 && !is_flat;
  low_ -= stands_on_zero ? 0.25 * margin : margin;
  high_ += margin;
  std::vector<double> values =
      is_log ? round_logs(low_, high_, wanted) : round_values(low_, high_, is_whole, wanted);
  while (values.size() < 2 && wanted < 20 && !is_log)
    values = round_values(low_, high_, is_whole, ++wanted);
  set_ticks(values);
}

// With the fewest digits that show each value to a thousandth of the axis.
void Scale::set_ticks(const std::vector<double>& values) {
  const auto label = [](double value, int digits) {
    const bool is_plain = std::abs(value) >= 1 && std::abs(value) < 1e6;
    return with_short_exponent(
        fmt::format("{:.{}g}", value, is_plain ? std::max(digits, 6) : digits));
  };
  int digits = 1;
  const auto is_off = [&](double value) {
    return std::abs(share(read_double(label(value, digits)).value_or(value)) - share(value)) > 1e-3;
  };
  while (digits < 16 && std::any_of(values.begin(), values.end(), is_off)) ++digits;
  ticks.clear();
  for (const double value : values) ticks.push_back({value, label(value, digits)});
}

double Scale::share(double value) const {
  const double place = !is_log_ ? value : value > 0 ? std::log10(value) : low_;
  return std::clamp((place - low_) / (high_ - low_), 0.0, 1.0);
}

// The widths are those of DejaVu Sans, the widest of the usual fonts.
double text_width(std::string_view text, double size) {
  double ems = 0;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= 0x80) {
      ems += byte >= 0xC0 ? 1.05 : 0;
    } else if (std::string_view(" .,:;'!|ijltfr()[]-/").find(c) != std::string::npos) {
      ems += 0.42;
    } else {
      ems += std::string_view("mwMW%@").find(c) != std::string::npos ? 1.0
             : std::islower(byte) != 0 || std::isdigit(byte) != 0    ? 0.64
                                                                     : 0.84;
    }
  }
  return ems * size;
}

std::vector<std::string> fitted(std::string_view text, double size, double width,
                                size_t max_lines) {
  std::vector<std::string> lines;
  while (!(text = trim(text)).empty() && lines.size() < max_lines) {
    const bool is_last = lines.size() + 1 == max_lines;
    const std::string_view ellipsis =
        is_last && text_width(text.substr(0, 400), size) > width ? "..." : "";
    size_t end = 0;
    while (end < text.size() &&
           text_width(text.substr(0, end + 1), size) + text_width(ellipsis, size) <= width)
      ++end;
    if (const size_t space = text.rfind(' ', end);
        end < text.size() && !is_last && space != std::string::npos)
      end = space;
    lines.push_back(excerpt(text.substr(0, end), end) + std::string(ellipsis));
    text.remove_prefix(end);
  }
  return lines;
}

}  // namespace salvage
