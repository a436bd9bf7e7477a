// The routines that R calls. Each takes a list of fields, and the caller of calls.R.
#include <cpp11/declarations.hpp>

#include "requests.hpp"
#include "results.hpp"

// After cpp11, which sets up how R's headers are read.
#include <R_ext/Rdynload.h>

namespace salvage::r {
namespace {

template <auto request, auto verb>
cpp11::sexp answer(SEXP fields, SEXP caller) {
  try {
    Session session(caller);
    Requests requests(fields, session);
    const Context& context = session.context();
    return list_of(front_end::with_doubts_told(verb((requests.*request)(), context), context));
  } catch (const Error& error) {
    return list_of(error);
  }
}

template <auto request, auto verb>
SEXP routine(SEXP fields, SEXP caller) {
  BEGIN_CPP11
  return answer<request, verb>(fields, caller);
  END_CPP11
}

SEXP check_interrupt(SEXP /*nothing*/, SEXP /*nothing*/) {
  R_CheckUserInterrupt();
  return R_NilValue;
}

R_CallMethodDef entry(const char* name, SEXP (*function)(SEXP, SEXP)) {
  return {name, reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(function)), 2};
}

}  // namespace

extern "C" void R_init_salvage(DllInfo* library) {
  using EstimateVerb = EstimateResult (*)(const EstimateRequest&, const Context&);
  static const std::array entries{
      entry("bound", routine<&Requests::bound, bound>),
      entry("sample", routine<&Requests::sample, sample>),
      entry("estimate", routine<&Requests::estimate, static_cast<EstimateVerb>(estimate)>),
      entry("recycle", routine<&Requests::recycle, recycle>),
      entry("run", routine<&Requests::run, run>),
      entry("check_interrupt", check_interrupt),
      R_CallMethodDef{}};
  R_registerRoutines(library, nullptr, entries.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}

}  // namespace salvage::r
