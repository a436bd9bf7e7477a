// The normal and Student families in several dimensions.
#include "core/family/families.hpp"
#include "core/geometry/decompositions.hpp"

namespace salvage::family {
namespace {

// The lower triangle L with L L' = the named matrix.
Square cholesky(Arguments& args, const std::string& name, size_t size) {
  const std::vector<std::vector<double>> a = args.matrix(name);
  if (a.size() != size ||
      std::any_of(a.begin(), a.end(), [&](const auto& row) { return row.size() != size; })) {
    throw args.error(fmt::format("{} is not {} by {}", name, size, size),
                     "give one row and one column for each coordinate");
  }
  Square root(size);
  for (size_t i = 0; i < size; ++i) {
    for (size_t j = 0; j <= i; ++j) {
      if (!(std::abs(a[i][j] - a[j][i]) <= 1e-12 * std::abs(a[i][j]))) {
        throw args.error(
            fmt::format("{} is not symmetric in row {} and column {}", name, i + 1, j + 1),
            "make the two entries equal and finite");
      }
      double rest = a[i][j];
      for (size_t k = 0; k < j; ++k) rest -= root(i, k) * root(j, k);
      if (i == j && !(rest > 1e-14 * a[i][i])) {
        throw args.error(fmt::format("{} is not positive definite, as row {} shows", name, i + 1),
                         "variances must be positive, and correlations inside (-1, 1)");
      }
      root(i, j) = i == j ? std::sqrt(rest) : rest / root(j, j);
    }
  }
  return root;
}

// x = centre + radius L z, with z standard normal.
Distribution elliptical(
    Arguments& args, const std::string& centre_name, const std::string& matrix_name,
    const std::function<Expr(double dimension, const Expr& squared_distance)>& log_density,
    const std::function<Expr(Recipe&)>& radius) {
  const std::vector<double> centre = args.list(centre_name);
  const size_t size = centre.size();
  args.require(size <= max_variables, "the dimension", real(size),
               fmt::format("at most {}", max_variables));
  for (const double c : centre) args.require(std::isfinite(c), centre_name, c, "finite");
  const Square root = cholesky(args, matrix_name, size);
  // Rows of the inverse of L, so that each z is one flat sum.
  const Square inverse = lower_inverse(root);
  Expr squared_distance = 0;
  double log_root = 0;
  for (size_t i = 0; i < size; ++i) {
    Expr z = 0;
    for (size_t j = 0; j <= i; ++j) {
      if (inverse(i, j) != 0) z = z + inverse(i, j) * (Expr::variable(j) - centre[j]);
    }
    squared_distance = squared_distance + power(z, 2);
    log_root += std::log(root(i, i));
  }
  Ranges ranges{Box(size)};
  const auto draw = [=](Recipe& recipe) {
    std::vector<Expr> z;
    for (size_t i = 0; i < size; ++i) z.push_back(recipe.normal());
    const Expr stretch = radius(recipe);
    std::vector<Expr> point;
    for (size_t i = 0; i < size; ++i) {
      Expr offset = 0;
      for (size_t j = 0; j <= i; ++j) {
        if (root(i, j) != 0) offset = offset + root(i, j) * z[j];
      }
      point.push_back(centre[i] + stretch * offset);
    }
    return point;
  };
  return {.support = Box(size),
          .density = as_log(log_density(real(size), squared_distance) - log_root, ranges),
          .draw = draw};
}

}  // namespace

Distribution mvnormal(Arguments& args) {
  return elliptical(
      args, "mean", "cov",
      [](double dimension, const Expr& squared) {
        return -0.5 * squared - dimension / 2 * std::log(2 * pi);
      },
      [](Recipe& /*recipe*/) { return Expr(1); });
}

Distribution mvt(Arguments& args) {
  const double df = args.positive("df");
  return elliptical(
      args, "loc", "scale",
      [=](double dimension, const Expr& squared) {
        return law::log_student(df, dimension, squared);
      },
      [=](Recipe& recipe) { return student_radius(df, recipe); });
}

}  // namespace salvage::family
