#pragma once

#include "salvage/salvage.hpp"
#include "session.hpp"

// The library's requests, from the lists that the R functions have checked.

namespace salvage::r {

class Requests {
 public:
  Requests(SEXP fields, Session& session) : fields_(fields), session_(session) {}

  BoundRequest bound();
  SampleRequest sample();
  EstimateRequest estimate();
  /// It must not outlive this.
  RecycleRequest recycle();
  RunRequest run();

 private:
  Problem problem(const std::vector<Function>& h = {});
  BatchProposal law(const cpp11::list& code);
  BatchFunction function(const cpp11::list& code);
  std::vector<Function> functions();
  front_end::Table table(const cpp11::list& given);
  front_end::Setting setting(SEXP value, const std::string& key);

  [[nodiscard]] std::optional<std::string> text(const char* field) const;
  [[nodiscard]] std::optional<Formula> formula(const char* field) const;
  [[nodiscard]] std::optional<uint64_t> count(const char* field) const;
  [[nodiscard]] Let let() const;

  cpp11::list fields_;
  Session& session_;
  std::vector<cpp11::sexp> columns_;  // that are lent to the library
};

}  // namespace salvage::r
