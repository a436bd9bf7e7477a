#pragma once

#include <tuple>
#include <type_traits>
#include <utility>

namespace salvage::detail {

// A struct that has gained members since its release still unpacks to the first ones, which its
// released_members() ties together, so that a structured binding of it keeps compiling.
template <class Struct>
using ReleasedMembers = decltype(Struct::released_members(std::declval<Struct&>()));

template <class Struct>
using ReleasedSize = std::tuple_size<ReleasedMembers<Struct>>;

template <std::size_t index, class Struct>
using ReleasedMember = std::remove_reference<std::tuple_element_t<index, ReleasedMembers<Struct>>>;

}  // namespace salvage::detail

namespace salvage {

template <std::size_t index, class Struct,
          class = detail::ReleasedMembers<std::remove_cvref_t<Struct>>>
auto& get(Struct&& value) {
  return std::get<index>(std::remove_cvref_t<Struct>::released_members(value));
}

}  // namespace salvage
