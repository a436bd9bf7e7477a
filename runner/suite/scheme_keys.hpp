#pragma once

#include <variant>

#include "core/base/common.hpp"
#include "salvage/problem.hpp"

// What an experiment says of its scheme. The formulas get their meaning when a cell is planned.

namespace salvage {

class Planner;
class Scheme;

struct NumberRows {
  std::vector<std::vector<Formula>> rows;
  std::string place;
};

struct GeneralizedKeys {
  Formula target;
  std::vector<Formula> schedule;
  std::optional<Formula> damping;
  bool restart;
};

struct CftpKeys {
  std::variant<Formula, NumberRows> chain;  ///< a built-in one, or a matrix
  std::vector<Formula> steps;               ///< none for doubling
};

struct FillKeys {
  CftpKeys coupling;
  std::optional<Formula> couplings;
};

struct ThinningKeys {
  Formula intensity;
  NumberRows window;
  std::optional<Formula> bound;
};

struct MetropolisKeys {
  Formula target, proposal;
};

/// Plain accept-reject is a Problem, whose data are the experiment's.
/// A scheme that the library's own code makes. No suite file can name one.
using SchemeMaker = std::function<std::shared_ptr<const Scheme>(Planner&)>;

using SchemeKeys = std::variant<Problem, GeneralizedKeys, FillKeys, CftpKeys, ThinningKeys,
                                MetropolisKeys, SchemeMaker>;

}  // namespace salvage
