#include "core/geometry/ellipsoid.hpp"

#include "core/geometry/decompositions.hpp"

namespace salvage {
namespace {

Expr combination(std::span<const double> factors, const std::vector<Expr>& values) {
  Expr sum = 0;
  for (size_t j = 0; j < factors.size(); ++j) {
    if (factors[j] != 0) sum = sum + factors[j] * values[j];
  }
  return sum;
}

void solve(const Ellipsoid& frame, std::span<const double> point, std::span<double> u) {
  for (size_t i = 0; i < u.size(); ++i) {
    double rest = point[i] - frame.centre[i];
    for (size_t j = 0; j < i; ++j) rest -= frame.axes(i, j) * u[j];
    u[i] = rest / frame.axes(i, i);
  }
}

}  // namespace

Points Ellipsoid::at_each(const Points& us) const {
  const size_t size = dimension();
  Points points(us.size());
  for (size_t start = 0; start < us.size(); start += size) {
    for (size_t i = 0; i < size; ++i) {
      double offset = 0;
      for (size_t j = 0; j < size; ++j) offset += axes(i, j) * us[start + j];
      points[start + i] = centre[i] + offset;
    }
  }
  return points;
}

std::vector<Expr> Ellipsoid::at(const std::vector<Expr>& u) const {
  std::vector<Expr> point;
  for (size_t i = 0; i < dimension(); ++i) point.push_back(centre[i] + combination(axes.row(i), u));
  return point;
}

Ellipsoid Ellipsoid::triangular() const { return {centre, lower_root(axes)}; }

double Ellipsoid::log_volume() const {
  double sum = 0;
  for (size_t i = 0; i < dimension(); ++i) sum += std::log(axes(i, i));
  return sum;
}

Location Ellipsoid::coordinates_of(std::span<const double> point) const {
  Location u(dimension());
  solve(*this, point, u);
  return u;
}

double Ellipsoid::distance(std::span<const double> point) const {
  std::array<double, max_variables> storage;
  const std::span u(storage.data(), dimension());
  solve(*this, point, u);
  return length_of(u);
}

std::vector<Expr> Ellipsoid::coordinates_of(const std::vector<Expr>& point) const {
  std::vector<Expr> u;
  for (size_t i = 0; i < dimension(); ++i)
    u.push_back((point[i] - centre[i] - combination(axes.row(i).first(i), u)) * (1 / axes(i, i)));
  return u;
}

void Ellipsoid::fields(Fields& field, const std::string& name) {
  field(name + "_centre", centre);
  field(name + "_axes", axes.entries);
  axes.size = dimension();
  const auto is_finite = [](double x) { return std::isfinite(x); };
  Fields::require(dimension() > 0 && dimension() <= max_variables &&
                      axes.entries.size() == dimension() * dimension() &&
                      std::all_of(axes.entries.begin(), axes.entries.end(), is_finite),
                  name);
}

std::vector<Expr> first_variables(size_t count) {
  std::vector<Expr> variables;
  for (size_t i = 0; i < count; ++i) variables.push_back(Expr::variable(i));
  return variables;
}

}  // namespace salvage
