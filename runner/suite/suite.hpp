#pragma once

#include "runner/suite/data.hpp"
#include "runner/suite/scheme_keys.hpp"
#include "salvage/suite.hpp"

namespace salvage {

inline constexpr size_t max_suite_bytes = size_t{4} << 20U;
inline constexpr size_t max_cells = 100'000;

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

/// Something that the user may have given, and the place to name in an error about it.
template <class Given>
struct Placed {
  Given value{};
  std::string place{};
};

struct Experiment {
  struct Param {
    std::string name;
    std::vector<double> values;
  };

  std::string name{}, note{}, place{};
  SchemeKeys scheme{};
  std::vector<Param> params{};
  std::vector<uint64_t> sizes{};  ///< the values of n
  std::vector<Function> functions{};
  std::map<std::string, Formula> truths{};  ///< by the name of the function
  Placed<std::vector<std::string>> estimators{};
  Placed<std::optional<uint64_t>> max_proposals{};
  bool coverage = false, count_limits = false;
  std::shared_ptr<const DataTable> data{};
  Let let{};
  std::shared_ptr<const Definitions> definitions{};
  Published published{};
  std::vector<std::string> warnings{};  ///< on its data file

  /// How many combinations of params there are.
  [[nodiscard]] size_t settings() const;
};

struct Suite {
  std::string name{};  ///< of the predefined suite or the file
  std::string text{};
  /// The name and the bytes of each data file.
  std::vector<std::pair<std::string, std::string>> files{};
  std::string title{}, note{};
  std::optional<uint64_t> seed{};
  uint64_t replications = 10'000;
  std::vector<Experiment> experiments{};
  /// Of its experiments and their data. Comments, spacing, the order of an experiment's keys, and
  /// the keys above the first experiment do not count.
  std::string digest{};
  /// The same without the notes, which change no number.
  std::string work_digest{};
  std::vector<std::string> warnings{};  ///< on its text
  bool is_from_its_folder = false;      ///< it is the copy in a run folder
};

/// Gives the bytes of the data file of this name.
using DataSource = std::function<std::string(const std::string& name)>;

/// How messages say where a value is: study.toml:7:10, or experiment 1, target.
enum class Places { lines, keys };

/// Checks the form of a suite. The meaning of its formulas is checked when it is planned.
Suite parse_suite(const std::string& text, const std::string& name, const DataSource& source = {},
                  Places places = Places::lines);

Suite load_suite(const SuiteSource& source);

}  // namespace salvage
