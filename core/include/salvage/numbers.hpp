#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace salvage {

/// A view of numbers in the caller's memory, such as a column of a matrix. They must outlive it.
class Numbers {
 public:
  enum class Type { float64, uint8 };

  Numbers() = default;
  /// The stride is in bytes, and may be negative.
  Numbers(const void* first, std::size_t size, std::ptrdiff_t stride, Type type = Type::float64)
      : first_(static_cast<const std::uint8_t*>(first)),
        size_(size),
        stride_(stride),
        type_(type) {}
  template <std::convertible_to<std::span<const double>> Doubles>
  Numbers(const Doubles& values) : Numbers(std::data(values), std::size(values), sizeof(double)) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double operator[](std::size_t j) const {
    const std::uint8_t* const place = first_ + static_cast<std::ptrdiff_t>(j) * stride_;
    if (type_ == Type::uint8) return *place;
    double value = 0;
    std::memcpy(&value, place, sizeof value);  // it need not be aligned
    return value;
  }

  /// Null unless they are doubles that are aligned and follow each other.
  [[nodiscard]] const double* as_array() const {
    const bool is_array = type_ == Type::float64 && stride_ == sizeof(double) &&
                          reinterpret_cast<std::uintptr_t>(first_) % alignof(double) == 0;
    return is_array ? reinterpret_cast<const double*>(first_) : nullptr;
  }

  void copy(std::size_t first, std::size_t count, double* out) const {
    if (type_ == Type::float64 && stride_ == sizeof(double) && count > 0) {
      std::memcpy(out, first_ + first * sizeof(double), count * sizeof(double));
      return;
    }
    for (std::size_t j = 0; j < count; ++j) out[j] = (*this)[first + j];
  }

 private:
  const std::uint8_t* first_ = nullptr;
  std::size_t size_ = 0;
  std::ptrdiff_t stride_ = 0;
  Type type_ = Type::float64;
};

}  // namespace salvage
