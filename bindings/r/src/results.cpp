#include "results.hpp"

#include <cmath>

namespace salvage::r {
namespace {

double known(double x) { return std::isnan(x) ? NA_REAL : x; }
double known(uint64_t count) { return static_cast<double>(count); }
const std::string& known(const std::string& text) { return text; }

std::string known(const std::vector<Flag>& flags) {
  std::string names;
  for (const Flag flag : flags) names += (names.empty() ? "" : ";") + std::string(name_of(flag));
  return names;
}

class List {
 public:
  template <class Value>
  List& add(const std::string& name, const Value& value) {
    names_.push_back(name);
    values_.emplace_back(cpp11::as_sexp(value));
    return *this;
  }

  operator SEXP() const {
    cpp11::writable::list list(std::ssize(values_));
    for (size_t k = 0; k < values_.size(); ++k) list[static_cast<R_xlen_t>(k)] = values_[k];
    list.names() = names_;
    return list;
  }

 private:
  std::vector<std::string> names_;
  std::vector<cpp11::sexp> values_;
};

template <class Row>
struct Columns {
  /// `of` is a member of a row, or a function of it.
  template <class Of>
  Columns& add(const std::string& name, const Of& of) {
    std::vector<std::decay_t<decltype(known(std::invoke(of, rows[0])))>> column;
    for (const Row& row : rows) column.push_back(known(std::invoke(of, row)));
    list.add(name, column);
    return *this;
  }

  const std::vector<Row>& rows;
  List list{};
};

template <class Named>
cpp11::sexp named_list(const Named& entries) {
  List list;
  for (const auto& [name, value] : entries) list.add(name, value);
  return SEXP(list);
}

List fields_of(const EstimateResult& result) {
  using E = EstimateRow;
  using Q = QuantileRow;
  Columns<E> estimates{result.estimates};
  estimates.add("h", &E::h).add("estimator", &E::estimator).add("estimate", &E::estimate);
  estimates.add("se", &E::se).add("lower", &E::lower).add("upper", &E::upper);
  estimates.add("worth", [](const E& row) { return std::round(row.worth); });
  estimates.add("pareto_k", &E::pareto_k).add("flags", &E::flags);
  Columns<Q> quantiles{result.quantiles};
  quantiles.add("h", &Q::h).add("estimator", &Q::estimator).add("p", &Q::p);
  quantiles.add("estimate", &Q::estimate).add("lower", &Q::lower).add("upper", &Q::upper);

  List list;
  list.add("n", result.n ? known(*result.n) : NA_REAL).add("proposals", known(result.proposals));
  list.add("acceptance", known(result.acceptance));
  if (result.seed) list.add("seed", std::to_string(*result.seed));
  list.add("estimates", SEXP(estimates.list)).add("quantiles", SEXP(quantiles.list));
  list.add("log_evidence", known(result.log_evidence));
  list.add("log_evidence_se", known(result.log_evidence_se));
  if (const std::optional<WeightSpread>& spread = result.importance)
    list.add("ess", known(spread->ess)).add("weights_pareto_k", known(spread->pareto_k));
  return list.add("warnings", result.warnings).add("text", result.render(Format::table));
}

}  // namespace

cpp11::sexp list_of(const BoundResult& result) {
  List list;
  list.add("status", result.status_name()).add("message", result.whole_message());
  list.add("proposal", result.proposal).add("log_bound", known(result.log_bound));
  list.add("bound", known(result.bound())).add("argmax", result.argmax);
  list.add("acceptance", known(result.acceptance));
  list.add("acceptance_is_exact", result.acceptance_is_exact).add("certified", result.certified);
  list.add("parameters", SEXP(named_list(result.parameters)));
  return SEXP(list.add("text", result.render(Format::table)));
}

cpp11::sexp list_of(const SampleResult& result) {
  const size_t rows = result.rows(), width = result.columns.size();
  List list;
  for (size_t k = 0; k < width; ++k) {
    const cpp11::sexp column = cpp11::safe[Rf_allocVector](REALSXP, static_cast<R_xlen_t>(rows));
    double* const values = REAL(column);
    for (size_t j = 0; j < rows; ++j) values[j] = result.values[j * width + k];
    list.add(result.columns[k], SEXP(column));
  }
  return SEXP(list);
}

cpp11::sexp list_of(const EstimateResult& result) { return SEXP(fields_of(result)); }

cpp11::sexp list_of(const RecycleResult& result) {
  List list = fields_of(result);
  if (!result.weights.empty()) list.add("weights", SEXP(named_list(result.weights)));
  return SEXP(list);
}

cpp11::sexp list_of(const RunResult& result) {
  using R = RunRow;
  const std::vector<R> rows = result.rows();
  Columns<R> table{rows};
  table.add("cell", &R::cell).add("experiment", &R::experiment).add("n", &R::n);
  for (const std::string& name : result.parameter_names()) {
    table.add(name, [&](const R& row) {
      return row.params.contains(name) ? row.params.at(name) : NA_REAL;
    });
  }
  table.add("h", &R::h).add("estimator", &R::estimator).add("replications", &R::replications);
  table.add("completed", &R::completed).add("truth", &R::truth).add("mean", &R::mean);
  table.add("bias", &R::bias).add("bias_se", &R::bias_se).add("variance", &R::variance);
  table.add("mse", &R::mse).add("mse_se", &R::mse_se).add("reduction", &R::reduction);
  table.add("reduction_se", &R::reduction_se).add("coverage", &R::coverage);
  table.add("coverage_se", &R::coverage_se).add("acceptance", &R::acceptance);
  table.add("flags", &R::flags);
  List list;
  list.add("seed", std::to_string(result.seed())).add("results", SEXP(table.list));
  return SEXP(list.add("text", result.render(Format::table)));
}

cpp11::sexp list_of(const Error& error) {
  return SEXP(List().add("fault", static_cast<int>(error.fault())).add("message", error.what()));
}

}  // namespace salvage::r
