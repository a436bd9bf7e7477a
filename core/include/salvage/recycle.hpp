#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "salvage/detail/released_members.hpp"
#include "salvage/error.hpp"

namespace salvage {

/// Every proposal of a rejection sampler, in the order drawn.
struct Proposals {
  std::span<const double> w;               ///< each one's chance of acceptance, f / (M g)
  std::span<const std::uint8_t> accepted;  ///< 1 or 0
  /// The exact rate, which "iar", "iar_rescaled" and "mis" need.
  std::optional<double> acceptance_rate{};
};

struct Estimate {
  double value, standard_error;
  double lower, upper;         ///< a 95% interval
  double worth;                ///< how many accepted draws plain averaging would need to match it
  bool heavy_tail, few_draws;  ///< either makes the interval unreliable
  /// What looks wrong with the proposals, each with its likely cause.
  std::vector<std::string> warnings{};

  static auto released_members(auto& e) {
    return std::tie(e.value, e.standard_error, e.lower, e.upper, e.worth, e.heavy_tail,
                    e.few_draws);
  }
};

/// One weight per proposal: the mean of h is estimated by the sum of weight times h. The estimator
/// is "rb", "cv", "ar", "snis", "iar", "iar_rescaled" or "mis". Proposals that no sampler could
/// give are an Error.
std::vector<double> weights(const Proposals& proposals, std::string_view estimator = "rb");

/// That estimate, from the value of h at each proposal.
Estimate estimate(const Proposals& proposals, std::span<const double> h,
                  std::string_view estimator = "rb");

}  // namespace salvage

template <>
struct std::tuple_size<salvage::Estimate> : salvage::detail::ReleasedSize<salvage::Estimate> {};
template <std::size_t index>
struct std::tuple_element<index, salvage::Estimate>
    : salvage::detail::ReleasedMember<index, salvage::Estimate> {};
