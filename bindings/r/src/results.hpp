#pragma once

#include <cpp11.hpp>

#include "salvage/salvage.hpp"

// The library's results as lists. A table is a list of columns, and what is unknown is NA.

namespace salvage::r {

cpp11::sexp list_of(const BoundResult& result);
cpp11::sexp list_of(const SampleResult& result);
cpp11::sexp list_of(const EstimateResult& result);
cpp11::sexp list_of(const RecycleResult& result);
cpp11::sexp list_of(const RunResult& result);

/// What calls.R raises as a condition.
cpp11::sexp list_of(const Error& error);

}  // namespace salvage::r
