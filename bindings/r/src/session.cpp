#include "session.hpp"

#include <csetjmp>

namespace salvage::r {
namespace {

// cpp11's own guard has one token for all jumps, and turns itself off within the function that it
// calls, which may well call us again.
bool evaluate_guarded(SEXP expression, SEXP token, SEXP& value) {
  std::jmp_buf landing;
  if (setjmp(landing) != 0) return false;
  value = R_UnwindProtect([](void* data) { return Rf_eval(static_cast<SEXP>(data), R_GlobalEnv); },
                          expression,
                          [](void* data, Rboolean is_jumping) {
                            if (is_jumping == TRUE)
                              std::longjmp(*static_cast<std::jmp_buf*>(data), 1);
                          },
                          &landing, token);
  return true;
}

}  // namespace

Session::Session(SEXP caller)
    : caller_(caller),
      jump_(cpp11::safe[R_MakeUnwindCont]()),
      visit_(interpreter(), static_cast<size_t>(cpp11::as_cpp<double>(caller_["threads"]))) {
  caller_["jump"] = SEXP(jump_);  // so that it outlives us
}

cpp11::sexp Session::call(SEXP function, SEXP first, SEXP second, SEXP third) {
  const cpp11::sexp expression = cpp11::safe[Rf_lang4](function, first, second, third);
  SEXP value = R_NilValue;
  has_jumped_ = has_jumped_ || !evaluate_guarded(expression, jump_, value);
  if (has_jumped_) throw cpp11::unwind_exception(jump_);
  return value;
}

void Session::tell(const char* method, const std::string& text) {
  call(caller_[method], cpp11::sexp(cpp11::as_sexp(text)));
}

front_end::Interpreter Session::interpreter() {
  return {
      [this] { call(caller_["check_interrupt"]); },
      [this](const std::string& text) { tell("warn", text); },
      [this](const std::string& text) { tell("show", text); },
      cpp11::as_cpp<bool>(caller_["can_redraw"]),
      [this] { return static_cast<uint64_t>(cpp11::as_cpp<double>(call(caller_["new_seed"]))); },
      "TRUE"};
}

BatchFunction Session::batch_function(SEXP function, const std::string& name) {
  const auto evaluate = [this, function](const Batch& points, std::span<double> values) {
    const cpp11::sexp coordinates =
        cpp11::safe[Rf_allocVector](REALSXP, std::ssize(points.coordinates));
    std::copy(points.coordinates.begin(), points.coordinates.end(), REAL(coordinates));
    const cpp11::sexp dimension = cpp11::as_sexp(static_cast<int>(points.dimension));
    const cpp11::doubles given(call(function, coordinates, dimension,
                                    cpp11::sexp(cpp11::as_sexp(points.replications[0] == 0))));
    if (given.size() != std::ssize(values))
      throw std::length_error("a value is needed for each point");
    std::copy_n(cpp11::safe[REAL](given), values.size(), values.begin());
  };
  return front_end::vectorised(evaluate, name);
}

}  // namespace salvage::r
