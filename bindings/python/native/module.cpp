// The library's requests and verbs, as salvage._native. Arrays come and go by the buffer protocol,
// which ties the module to no version of NumPy.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "salvage/interpreter.hpp"
#include "salvage/salvage.hpp"

namespace py = pybind11;
using namespace salvage;

namespace {

// The library copies its callbacks on threads that do not hold the GIL.
std::shared_ptr<py::object> shared(py::object object) {
  return {new py::object(std::move(object)), [](const py::object* held) {
            const py::gil_scoped_acquire gil;
            delete held;
          }};
}

py::str text_of(const std::string& bytes) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<py::ssize_t>(bytes.size()), "replace"));
}

Numbers numbers_of(const py::buffer_info& array) {
  if (array.ndim != 1 || (array.itemsize != 1 && array.itemsize != sizeof(double)))
    throw py::type_error("a column must be a vector of float64 or of bool");
  return {array.ptr, static_cast<size_t>(array.size), array.strides[0],
          array.itemsize == 1 ? Numbers::Type::uint8 : Numbers::Type::float64};
}

// While it holds an array, that can be neither freed nor resized.
class Views {
 public:
  Numbers of(const py::buffer& array) { return numbers_of(held_.emplace_back(array.request())); }
  std::function<Numbers(size_t)> reader_of(const py::object& column) {
    return [this, &column](size_t index) { return of(column(index)); };
  }

 private:
  std::vector<py::buffer_info> held_;
};

struct Doubles {
  std::vector<double> values;
};

// `function` takes a copy of the coordinates and their dimension, and gives a vector.
BatchFunction batch_function(py::object function, const std::string& name) {
  const auto evaluate = [held = shared(std::move(function))](const Batch& points,
                                                             std::span<double> values) {
    const py::gil_scoped_acquire gil;
    const py::bytearray coordinates(reinterpret_cast<const char*>(points.coordinates.data()),
                                    points.coordinates.size_bytes());
    const py::buffer_info given = py::buffer((*held)(coordinates, points.dimension)).request();
    const Numbers numbers = numbers_of(given);
    if (numbers.size() != values.size()) throw py::value_error("a value is needed for each point");
    numbers.copy(0, values.size(), values.data());
  };
  return front_end::vectorised(evaluate, name);
}

// Runs the work without the GIL. `caller` is a Caller of _calls.py.
template <class Work>
auto on_behalf_of(const py::object& caller, const Work& work) {
  const auto tell = [&caller](const char* method) {
    return [&caller, method](const std::string& text) {
      const py::gil_scoped_acquire gil;
      caller.attr(method)(text_of(text));
    };
  };
  const auto check_interrupt = [&caller] {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    caller.attr("check_exit")();
  };
  const auto new_seed = [&caller] {
    const py::gil_scoped_acquire gil;
    return caller.attr("new_seed")().cast<std::uint64_t>();
  };
  const front_end::Visit visit({check_interrupt, tell("warn"), tell("show"),
                                caller.attr("can_redraw").cast<bool>(), new_seed, "True"},
                               caller.attr("threads").cast<size_t>());
  const py::gil_scoped_release release;
  return work(visit.context);
}

template <class Result, class Request>
auto verb(Result (*function)(const Request&, const Context&)) {
  return [function](const Request& request, const py::object& caller) {
    return on_behalf_of(caller, [&](const Context& context) {
      return front_end::with_doubts_told(function(request, context), context);
    });
  };
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    const py::object ours =
        py::module_::import("salvage._errors")
            .attr("from_library")(static_cast<int>(error.fault()), text_of(error.what()));
    PyErr_SetObject(py::type::of(ours).ptr(), ours.ptr());
  }
}

template <class Result>
py::str rendered(const Result& result, Format format) {
  return text_of(result.render(format));
}

using Names = std::vector<std::string>;
using Count = std::optional<std::uint64_t>;
using Name = std::optional<std::string>;

void define_problems(py::module_& module) {
  py::class_<Formula>(module, "Formula").def(py::init<std::string, std::string>());
  py::class_<BatchFunction>(module, "BatchFunction").def(py::init(&batch_function));
  py::class_<BatchTarget>(module, "BatchTarget")
      .def(py::init<BatchFunction, std::optional<double>, std::optional<size_t>,
                    std::vector<double>, std::vector<double>>());
  py::class_<BatchProposal>(module, "BatchProposal")
      .def(py::init<BatchTarget, std::optional<BatchFunction>>());
  py::class_<Function>(module, "Function")
      .def(py::init<std::string, std::variant<Formula, BatchFunction>>());
  py::class_<Problem>(module, "Problem")
      .def(py::init<>())
      .def_readwrite("target", &Problem::target)
      .def_readwrite("proposal", &Problem::proposal)
      .def_readwrite("code_proposal", &Problem::code_proposal)
      .def_readwrite("bound", &Problem::bound)
      .def_readwrite("log_bound", &Problem::log_bound)
      .def_readwrite("data_file", &Problem::data_file)
      .def_readwrite("let", &Problem::let)
      .def_readwrite("starts", &Problem::starts)
      .def("use_data", [](Problem& problem, const std::vector<Function>& h, const Names& names,
                          const py::object& column, const std::vector<bool>& is_lone_number) {
        Views views;
        front_end::use_data(problem, h, {names, views.reader_of(column), is_lone_number});
      });
}

void define_draws(py::module_& module) {
  py::class_<Doubles>(module, "Doubles", py::buffer_protocol()).def_buffer([](Doubles& doubles) {
    return py::buffer_info(doubles.values.data(), static_cast<py::ssize_t>(doubles.values.size()));
  });
  module.def("sample", [](const Problem& problem, std::uint64_t n, Count seed, Count max_proposals,
                          bool all, const py::object& caller) {
    SampleResult result = verb(sample)({problem, n, seed, max_proposals, all}, caller);
    return py::make_tuple(result.columns, Doubles{std::move(result.values)});
  });
  py::class_<Sampler>(module, "Sampler")
      .def(py::init([](const Problem& problem, const py::object& caller) {
        return on_behalf_of(caller,
                            [&](const Context& context) { return Sampler(problem, context); });
      }))
      .def_property_readonly("dimension", &Sampler::dimension)
      .def("fill", [](const Sampler& sampler, const py::buffer& out, std::uint64_t seed,
                      std::uint64_t used, const py::object& caller) {
        const py::buffer_info array = out.request(true);
        if (array.ndim != 1 || array.strides[0] != sizeof(double) ||
            array.itemsize != sizeof(double))
          throw py::type_error("the draws need a contiguous vector of float64");
        return on_behalf_of(caller, [&](const Context& context) {
          Sampler::Cursor cursor{seed, used};
          sampler.fill({static_cast<double*>(array.ptr), static_cast<size_t>(array.size)}, cursor,
                       context);
          return cursor.proposals;
        });
      });
}

void define_estimates(py::module_& module) {
  py::class_<BoundResult>(module, "BoundResult").def("render", &rendered<BoundResult>);
  module.def("bound", [](const Problem& problem, bool chart, const py::object& caller) {
    return verb(bound)({problem, chart}, caller);
  });
  py::class_<EstimateResult>(module, "EstimateResult").def("render", &rendered<EstimateResult>);
  module.def(
      "estimate", [](const Problem& problem, std::uint64_t n, const std::vector<Function>& h,
                     const Names& estimators, Count seed, Count max_proposals,
                     const std::vector<double>& quantiles, bool chart, const py::object& caller) {
        return verb(estimate)(
            {problem, n, h, estimators, seed, max_proposals, quantiles, chart, true}, caller);
      });

  using Arrays = std::vector<std::pair<std::string, py::buffer>>;
  py::class_<RecycleRequest>(module, "RecycleRequest")
      .def(py::init([] { return RecycleRequest{.defaults_to_cv = true}; }))
      .def_readwrite("file", &RecycleRequest::file)
      .def_readwrite("h", &RecycleRequest::h)
      .def_readwrite("w", &RecycleRequest::w)
      .def_readwrite("log_w", &RecycleRequest::log_w)
      .def_readwrite("accepted", &RecycleRequest::accepted)
      .def_readwrite("u", &RecycleRequest::u)
      .def_readwrite("acceptance_rate", &RecycleRequest::acceptance_rate)
      .def_readwrite("estimators", &RecycleRequest::estimators)
      .def_readwrite("keep_weights", &RecycleRequest::keep_weights)
      .def_readwrite("let", &RecycleRequest::let)
      .def_readwrite("importance", &RecycleRequest::importance)
      .def_readwrite("quantiles", &RecycleRequest::quantiles)
      .def_readwrite("chart", &RecycleRequest::chart);
  module.def("recycle", [](RecycleRequest request, const Names& names, const py::object& column,
                           const Arrays& roles, const py::object& caller) {
    Views views;
    for (const auto& [name, array] : roles) request.roles.push_back({name, views.of(array)});
    front_end::use_log(request, {names, views.reader_of(column)});
    RecycleResult result = verb(recycle)(request, caller);
    py::dict weights;
    for (const EstimateRow& row : result.estimates) {
      if (auto kept = result.weights.extract(row.estimator))
        weights[row.estimator.c_str()] = Doubles{std::move(kept.mapped())};
    }
    return py::make_tuple(EstimateResult(result), weights);
  });
}

// The package has checked the types: dict, list, str, bool, float and code.
front_end::Setting setting_of(const py::handle& value, const std::string& key) {
  using Kind = front_end::Setting::Kind;
  if (py::isinstance<py::str>(value)) return {Kind::text, key, value.cast<std::string>()};
  if (py::isinstance<BatchFunction>(value) || py::isinstance<BatchProposal>(value))
    return {
        .kind = Kind::code, .key = key, .code = value.cast<decltype(front_end::Setting::code)>()};
  if (py::isinstance<py::dict>(value)) {
    front_end::Setting table{Kind::table, key};
    for (const auto& [name, item] : value.cast<py::dict>())
      table.items.push_back(setting_of(item, name.cast<std::string>()));
    return table;
  }
  if (!py::isinstance<py::list>(value))
    return {py::isinstance<py::bool_>(value) ? Kind::boolean : Kind::number, key, "",
            value.cast<double>()};
  front_end::Setting list{Kind::list, key};
  for (const py::handle& item : value) list.items.push_back(setting_of(item, ""));
  return list;
}

void define_studies(py::module_& module) {
  py::class_<SuiteSource>(module, "SuiteSource")
      .def(py::init([](const py::dict& keys) { return front_end::suite_of(setting_of(keys, "")); }))
      .def(py::init([](const std::string& name) { return SuiteSource{name}; }));
  py::class_<RunResult>(module, "RunResult").def("render", &rendered<RunResult>);
  module.def("run", [](const SuiteSource& suite, Count seed, Count replications,
                       std::optional<double> precision, const Name& out, const py::object& caller) {
    return verb(run)({suite, seed, replications, precision, out}, caller);
  });
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = std::string(version());
  py::enum_<Format>(module, "Format")
      .value("table", Format::table)
      .value("json", Format::json)
      .value("html", Format::html);
  define_problems(module);
  define_draws(module);
  define_estimates(module);
  define_studies(module);
}
