#pragma once

#include <cpp11.hpp>

#include "salvage/interpreter.hpp"

namespace salvage::r {

/// R's side of one call of the library. `caller` is the environment that calls.R makes.
class Session {
 public:
  explicit Session(SEXP caller);

  /// `function` takes a vector of coordinates, their dimension, and whether they are for planning.
  BatchFunction batch_function(SEXP function, const std::string& name);
  [[nodiscard]] const Context& context() const { return visit_.context; }

 private:
  /// Calls a function of R. If R leaves it by a jump, as an error or an interrupt does, that
  /// becomes an exception, and goes on once the library has stopped.
  cpp11::sexp call(SEXP function, SEXP first = R_NilValue, SEXP second = R_NilValue,
                   SEXP third = R_NilValue);
  void tell(const char* method, const std::string& text);
  front_end::Interpreter interpreter();

  cpp11::environment caller_;
  cpp11::sexp jump_;
  bool has_jumped_ = false;
  front_end::Visit visit_;
};

}  // namespace salvage::r
