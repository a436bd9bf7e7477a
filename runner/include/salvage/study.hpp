#pragma once

#include <optional>
#include <string>

#include "salvage/detail/released_members.hpp"
#include "salvage/flag.hpp"
#include "salvage/replicate.hpp"

namespace salvage {

/// A proposed point. In one dimension it converts to a double, so a function may take either.
struct Point : std::span<const double> {
  operator double() const {
    if (size() == 1) return front();
    throw Error(Fault::bad_input, "the proposal has several dimensions",
                "take a salvage::Point, not a double");
  }
};

using PointFunction = std::function<double(Point)>;

/// An accept-reject study whose target and functions are C++. They are called on several threads at
/// once.
struct CallableStudy {
  PointFunction log_target;  ///< normalised or not; -infinity outside its support
  std::string proposal;      ///< as in a suite, such as "cauchy(0, 1)"
  /// log M, with f <= M g. We cannot look inside a callable to find it, but check it on every draw.
  std::optional<double> log_bound;
  std::uint64_t n = 0;  ///< acceptances per replication

  struct Function {
    PointFunction h;
    std::optional<double> truth{};
  };
  std::vector<Function> functions;
  std::vector<std::string> estimators{"ar", "rb"};
  /// Of the target's integral, which "iar", "iar_rescaled" and "mis" need: 0 if it is normalised.
  std::optional<double> log_integral{};
  std::uint64_t max_proposals = 1'000'000'000;  ///< per replication
};

/// As a row of results.csv. What is unknown is NaN.
struct StudyResult {
  std::size_t function;  ///< its index in CallableStudy::functions
  std::string estimator;
  double mean, bias, bias_se, variance, mse, mse_se, reduction, reduction_se, acceptance;
  std::vector<Flag> flags{};

  static auto released_members(auto& r) {
    return std::tie(r.function, r.estimator, r.mean, r.bias, r.bias_se, r.variance, r.mse, r.mse_se,
                    r.reduction, r.reduction_se, r.acceptance);
  }
};

/// One result per function and estimator.
std::vector<StudyResult> run_study(const CallableStudy& study, const RunOptions& options);

}  // namespace salvage

template <>
struct std::tuple_size<salvage::StudyResult> : salvage::detail::ReleasedSize<salvage::StudyResult> {
};
template <std::size_t index>
struct std::tuple_element<index, salvage::StudyResult>
    : salvage::detail::ReleasedMember<index, salvage::StudyResult> {};
