#include "core/geometry/square.hpp"

namespace salvage {

Location shifted(Location a, std::span<const double> b, double factor) {
  for (size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
  return a;
}

double length_of(std::span<const double> direction) {
  double squares = 0;
  for (const double x : direction) squares += x * x;
  return std::sqrt(squares);
}

Square::Square(size_t its_size, double diagonal) : size(its_size), entries(size * size) {
  for (size_t i = 0; i < size; ++i) (*this)(i, i) = diagonal;
}

Location Square::column(size_t j) const {
  Location direction(size);
  for (size_t i = 0; i < size; ++i) direction[i] = (*this)(i, j);
  return direction;
}

void Square::scale_column(size_t j, double factor) {
  for (size_t i = 0; i < size; ++i) (*this)(i, j) *= factor;
}

Square Square::operator*(const Square& other) const {
  Square product(size);
  for (size_t i = 0; i < size; ++i) {
    for (size_t k = 0; k < size; ++k) {
      for (size_t j = 0; j < size; ++j) product(i, j) += (*this)(i, k) * other(k, j);
    }
  }
  return product;
}

Location Square::operator*(std::span<const double> direction) const {
  Location product(size);
  for (size_t i = 0; i < size; ++i) {
    for (size_t j = 0; j < size; ++j) product[i] += (*this)(i, j) * direction[j];
  }
  return product;
}

}  // namespace salvage
