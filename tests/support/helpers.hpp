#pragma once

#include <doctest/doctest.h>

#include <ostream>

#include "core/envelope/envelope.hpp"
#include "core/simd/path.hpp"
#include "runner/study/results.hpp"

namespace salvage::test {

/// One that observes nothing and keeps nothing, for the test's own thread.
Planner& planner();

/// A folder that is removed with this.
struct ScratchFolder {
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  std::string operator/(const std::string& name) const { return path + "/" + name; }
  std::string path;
};

Study planned(const Suite& suite);

/// Runs the action once on each SIMD path that the CPU has.
void on_each_path(const std::function<void()>& action);

Expr formula(const std::string& text, size_t dimension = 1);
double value_of(const std::string& text, double x = 0);
Distribution distribution(const std::string& text);

/// Fit to draw from. With an empty proposal, one is built.
Envelope envelope_of(const std::string& target, const std::string& proposal = "");

/// The message of the Error that the action throws, which must have this fault.
std::string error_of(const std::function<void()>& action, Fault fault = Fault::bad_input);
#define CHECK_ERROR(expression, ...) \
  CHECK(::salvage::test::mentions(::salvage::test::error_of([&] { expression; }), {__VA_ARGS__}))
#define CHECK_INVALID(expression, ...)                                                            \
  CHECK(::salvage::test::mentions(::salvage::test::error_of([&] { expression; }, Fault::invalid), \
                                  {__VA_ARGS__}))
bool mentions(const std::string& message, const std::vector<std::string>& parts);

/// Whether two numbers differ by at most `tolerance` times their size, or times `least_size` if
/// that is more. Equal infinities are near, and NaN is near nothing.
bool near(double a, double b, double tolerance, double least_size = 0);
#define CHECK_NEAR(...) CHECK(::salvage::test::near(__VA_ARGS__))

/// A suite, run to the end.
struct Outcome {
  Outcome(const std::string& suite, uint64_t replications, uint64_t seed = 1);
  Outcome(const Outcome&) = delete;
  Outcome& operator=(const Outcome&) = delete;

  [[nodiscard]] const ResultRow& row(const std::string& h, const std::string& estimator,
                                     size_t cell = 0) const;
  [[nodiscard]] const Score& score(const std::string& h, const std::string& estimator,
                                   size_t cell = 0) const {
    return row(h, estimator, cell).score;
  }

  Study study;
  std::optional<Results> results;
};

/// How many standard deviations a chi-square statistic of these counts lies above its mean, by the
/// cube root of Wilson and Hilferty.
double chi_square_excess(const std::vector<double>& counts,
                         const std::vector<double>& probabilities);

}  // namespace salvage::test
