#include "requests.hpp"

#include "salvage/front_end.hpp"

namespace salvage::r {
namespace {

using cpp11::as_cpp;

template <class Value>
std::optional<Value> unless_null(SEXP value) {
  return Rf_isNull(value) == TRUE ? std::nullopt : std::optional(as_cpp<Value>(value));
}

template <class Value>
std::vector<Value> vector_of(SEXP values) {
  return unless_null<std::vector<Value>>(values).value_or(std::vector<Value>());
}

std::vector<std::string> names_of(SEXP values) {
  return vector_of<std::string>(Rf_getAttrib(values, R_NamesSymbol));
}

Numbers numbers_of(const cpp11::doubles& column) {
  return {cpp11::safe[REAL](column), static_cast<size_t>(column.size()), sizeof(double)};
}

bool is_text(SEXP value) { return TYPEOF(value) == STRSXP; }

}  // namespace

std::optional<std::string> Requests::text(const char* field) const {
  return unless_null<std::string>(fields_[field]);
}

std::optional<Formula> Requests::formula(const char* field) const {
  if (!is_text(fields_[field])) return std::nullopt;
  return Formula(*text(field), std::string(field) + "=");
}

// It comes as its digits, as a double cannot hold every seed.
std::optional<uint64_t> Requests::count(const char* field) const {
  if (!text(field)) return std::nullopt;
  return front_end::read_count(std::string(field) + "=", *text(field),
                               std::string_view(field) == "seed" ? 0 : 1, UINT64_MAX);
}

Let Requests::let() const {
  Let definitions;
  const std::vector<std::string> texts = vector_of<std::string>(fields_["let"]);
  const std::vector<std::string> names = names_of(fields_["let"]);
  for (size_t k = 0; k < texts.size(); ++k) definitions[names.at(k)] = {texts[k], "let="};
  return definitions;
}

BatchFunction Requests::function(const cpp11::list& code) {
  return session_.batch_function(code["evaluate"], as_cpp<std::string>(code["name"]));
}

BatchProposal Requests::law(const cpp11::list& code) {
  BatchProposal made{{function(code["density"]), unless_null<double>(code["log_integral"]),
                      unless_null<size_t>(code["dim"]), vector_of<double>(code["lower"]),
                      vector_of<double>(code["upper"])}};
  if (Rf_isNull(code["quantile"]) == FALSE) made.quantile = function(code["quantile"]);
  return made;
}

std::vector<Function> Requests::functions() {
  std::vector<Function> all;
  const cpp11::list given(fields_["h"]);
  for (const std::string& name : names_of(given)) {
    SEXP h = given[static_cast<R_xlen_t>(all.size())];
    all.push_back(is_text(h) ? Function(name, Formula(as_cpp<std::string>(h), "h="))
                             : Function(name, function(h)));
  }
  return all;
}

front_end::Table Requests::table(const cpp11::list& given) {
  const auto column = [this, read = cpp11::function(given["column"])](size_t index) {
    return numbers_of(SEXP(columns_.emplace_back(read(static_cast<int>(index + 1)))));
  };
  const std::vector<int> lone = vector_of<int>(given["is_lone_number"]);
  return {vector_of<std::string>(given["names"]), column, {lone.begin(), lone.end()}};
}

Problem Requests::problem(const std::vector<Function>& h) {
  Problem made{.proposal = formula("proposal"),
               .bound = formula("bound"),
               .log_bound = formula("log_bound"),
               .data_file = text("file"),
               .let = let()};
  if (const std::optional<Formula> target = formula("target")) {
    made.target = *target;
  } else {
    made.target = law(fields_["target"]).density;
  }
  if (TYPEOF(fields_["proposal"]) == VECSXP) made.code_proposal = law(fields_["proposal"]);
  for (SEXP start : cpp11::list(fields_["starts"])) made.starts.push_back(vector_of<double>(start));
  if (TYPEOF(fields_["table"]) == VECSXP) front_end::use_data(made, h, table(fields_["table"]));
  return made;
}

BoundRequest Requests::bound() { return {problem()}; }

SampleRequest Requests::sample() {
  return {problem(), count("n").value_or(0), count("seed"), count("max_proposals"),
          as_cpp<bool>(fields_["all"])};
}

EstimateRequest Requests::estimate() {
  const std::vector<Function> h = functions();
  return {.problem = problem(h),
          .n = count("n").value_or(0),
          .h = h,
          .estimators = vector_of<std::string>(fields_["estimators"]),
          .seed = count("seed"),
          .max_proposals = count("max_proposals"),
          .quantiles = vector_of<double>(fields_["quantiles"]),
          .defaults_to_cv = true};
}

RecycleRequest Requests::recycle() {
  RecycleRequest request{.file = text("file"),
                         .h = functions(),
                         .acceptance_rate = formula("acceptance_rate"),
                         .estimators = vector_of<std::string>(fields_["estimators"]),
                         .keep_weights = as_cpp<bool>(fields_["weights"]),
                         .let = let(),
                         .importance = as_cpp<bool>(fields_["importance"]),
                         .quantiles = vector_of<double>(fields_["quantiles"]),
                         .defaults_to_cv = true};
  for (const auto& [role, name] : {std::pair{"w", &request.w},
                                   {"log_w", &request.log_w},
                                   {"accepted", &request.accepted},
                                   {"u", &request.u}}) {
    SEXP given = fields_[role];
    if (is_text(given)) *name = text(role);
    if (TYPEOF(given) == REALSXP) request.roles.push_back({role, numbers_of(given)});
  }
  if (!request.file) front_end::use_log(request, table(fields_["table"]));
  return request;
}

front_end::Setting Requests::setting(SEXP value, const std::string& key) {
  using Kind = front_end::Setting::Kind;
  if (Rf_inherits(value, "salvage_function") == TRUE)
    return {.kind = Kind::code, .key = key, .code = function(value)};
  if (Rf_inherits(value, "salvage_law") == TRUE)
    return {.kind = Kind::code, .key = key, .code = law(value)};
  if (is_text(value)) return {Kind::text, key, as_cpp<std::string>(value)};
  if (TYPEOF(value) == LGLSXP) return {Kind::boolean, key, "", as_cpp<bool>(value) ? 1.0 : 0.0};
  if (TYPEOF(value) == REALSXP) return {Kind::number, key, "", as_cpp<double>(value)};
  const std::vector<std::string> names = names_of(value);
  front_end::Setting whole{names.empty() ? Kind::list : Kind::table, key};
  for (SEXP item : cpp11::list(value))
    whole.items.push_back(setting(item, names.empty() ? "" : names[whole.items.size()]));
  return whole;
}

RunRequest Requests::run() {
  return {is_text(fields_["suite"]) ? SuiteSource{*text("suite")}
                                    : front_end::suite_of(setting(fields_["suite"], "")),
          count("seed"), count("replications"), unless_null<double>(fields_["precision"]),
          text("out")};
}

}  // namespace salvage::r
