#pragma once

#include "runner/suite/data.hpp"

namespace salvage {

inline constexpr size_t max_suite_bytes = size_t{4} << 20U;
inline constexpr size_t max_cells = 100'000;
inline constexpr uint64_t max_n = 100'000'000'000;
inline constexpr uint64_t max_replications = 1'000'000'000'000'000;

/// Figures from the literature, to be shown beside ours.
struct Published {
  struct Figure {
    uint64_t n;
    std::string h, estimator;
    double mse;
  };
  std::string source{}, note{};
  std::vector<Figure> figures{};
};

struct Experiment {
  struct Param {
    std::string name;
    std::vector<double> values;
  };
  struct Function {
    std::string name;
    Value formula;
  };

  std::string name{}, note{};
  Value keys{};  ///< the table as written; its scheme and its cells read the rest from here
  std::vector<Param> params{};
  std::vector<uint64_t> sizes{};  ///< the values of n
  std::vector<Function> functions{};
  std::shared_ptr<const DataTable> data{};
  Published published{};

  /// How many combinations of params there are.
  [[nodiscard]] size_t settings() const;
};

struct Suite {
  std::string name{};  ///< of the predefined suite or the file
  std::string text{};
  std::vector<std::pair<std::string, std::string>>
      files{};  ///< the name and bytes of each data file
  std::string title{}, note{};
  std::optional<uint64_t> seed{};
  uint64_t replications = 10'000;
  std::vector<Experiment> experiments{};

  /// Of its experiments and their data. Comments, spacing, the order of an experiment's keys, and
  /// the keys above the first experiment do not count.
  [[nodiscard]] Digest digest() const;
};

/// Checks the form of a suite. The meaning of its formulas is checked when it is planned.
Suite parse_suite(const std::string& text, const std::string& name, const DataSource& source = {});

/// A predefined suite by its name, or else a suite file.
Suite load_suite(const std::string& name);

struct PredefinedSuite {
  std::string_view name, text;
};
/// The files of experiments/, which the build compiles in.
std::span<const PredefinedSuite> predefined_suites();

}  // namespace salvage
