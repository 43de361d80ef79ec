/// specvmm._core: runs the program's own commands in this process. The rest of the package is Python. Arrays
/// cross as buffers of doubles, so the module works with any version of NumPy.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>

#include "cli/case_values.hpp"
#include "cli/help.hpp"
#include "cli/host.hpp"
#include "cli/pictures.hpp"
#include "cli/problem_values.hpp"
#include "geometry/conjugate.hpp"
#include "geometry/scattered.hpp"
#include "io/data.hpp"
#include "io/saved.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::python {
namespace {

namespace py = pybind11;

/// Carries a Python exception through the commands, which would take a std::exception for a fault of theirs.
struct Raised {
  std::exception_ptr error;
};

template <class Body>
void call_python(const Body& body) {
  const py::gil_scoped_acquire gil;
  try {
    body();
  } catch (const std::exception&) {
    throw Raised{std::current_exception()};
  }
}

/// Copies are made without the GIL, so they share one reference to the callable.
Function to_function(const py::handle& callable) {
  const std::shared_ptr<PyObject> kept(callable.inc_ref().ptr(), [](PyObject* object) {
    const py::gil_scoped_acquire gil;
    Py_DECREF(object);
  });
  return [kept](std::size_t count, const std::array<const double*, 3>& points, double* values) {
    call_python([&] {
      const std::size_t size = count * sizeof(double);
      py::list axes;
      for (const double* axis : points) {
        if (axis != nullptr) axes.append(py::bytearray(reinterpret_cast<const char*>(axis), size));
      }
      const py::bytes result = py::handle(kept.get())(axes);
      std::string_view(result).copy(reinterpret_cast<char*>(values), size);
    });
  };
}

/// Tells `listener` unless it is None, and looks for Ctrl-C. Taking the GIL from a busy thread costs
/// milliseconds, so without a listener that is done only now and then.
std::function<void(const Progress&)> to_progress(py::handle listener) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds interval(50);
  return [=, next = Clock::now() + interval](const Progress& progress) mutable {
    if (listener.is_none() && Clock::now() < next) return;
    call_python([&] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!listener.is_none()) listener(progress.stage, progress.value, progress.degree, progress.seconds);
    });
    next = Clock::now() + interval;
  };
}

[[noreturn]] void raise(const char* kind, const std::string& message, const std::string& option = "") {
  py::module_::import("specvmm._errors").attr("raise_from_core")(kind, py::bytes(message), py::bytes(option));
  throw Error(message);
}

/// Runs `work` without the GIL, and turns what it throws into the package's exceptions.
void guarded(const std::function<void()>& work, const cli::Values& values = {}) {
  try {
    const py::gil_scoped_release released;
    work();
  } catch (const Raised& raised) {
    std::rethrow_exception(raised.error);
  } catch (const InvalidInput& error) {
    raise("InvalidInput", values.explain(error), error.option());
  } catch (const FileError& error) {
    raise("FileError", error.what());
  } catch (const Error& error) {
    raise("Error", error.what());
  }
}

const cli::Command& command_named(const std::string& name) {
  const auto found = std::ranges::find(cli::all_commands(), name, &cli::Command::name);
  if (found == cli::all_commands().end()) throw py::key_error(name);
  return *found;
}

py::list options(const std::string& name) {
  py::list found;
  for (const cli::Group group : command_named(name).groups) {
    for (const cli::Option& option : cli::all_options()) {
      if (option.group != group || group == cli::Group::general) continue;
      found.append(py::make_tuple(option.name, option.value_name, cli::meaning(option),
                                  option.is(cli::repeatable), option.is(cli::list), option.is(cli::parameter),
                                  cli::choices(option.name)));
    }
  }
  return found;
}

/// The buffer must outlive the span.
Span doubles_in(const py::buffer_info& buffer) {
  if (buffer.format != "d" || PyBuffer_IsContiguous(buffer.view(), 'C') == 0)
    throw py::type_error("expected contiguous doubles");
  return {static_cast<double*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

/// From the values, and the coordinates along each axis or none.
std::function<io::GriddedData()> to_data(const std::string& name, const py::handle& pair) {
  const auto [array, axes] = pair.cast<std::pair<py::buffer, spectral::Coordinates>>();
  const py::buffer_info buffer = array.request();
  const Span values = doubles_in(buffer);
  return std::bind_front(io::make_data, name,
                         std::vector<std::size_t>(buffer.shape.begin(), buffer.shape.end()),
                         std::vector(values.begin(), values.end()), axes);
}

py::tuple run(const std::string& name, const std::string& operand,
              const std::vector<std::pair<std::string, std::string>>& given, const py::dict& functions,
              const py::dict& arrays, const py::object& listener) {
  const cli::Command& command = command_named(name);
  cli::Host host;
  for (const auto& [key, callable] : functions)
    host.functions[key.cast<std::string>()] = to_function(callable);
  for (const auto& [key, pair] : arrays)
    host.arrays[key.cast<std::string>()] = to_data(key.cast<std::string>(), pair);
  host.progress = to_progress(listener);
  cli::Request request{{}, operand};
  cli::Report report;
  const auto add = [&](const std::string& key, const std::string& text) {
    const cli::Option* option = cli::find_option(key);
    if (option == nullptr) throw InvalidInput(key, "there is no such option");
    request.values.add(*option, text, "--" + key);
  };
  guarded(
      [&] {
        for (const auto& [key, text] : given) add(key, text);
        add("json", "");
        add("quiet", "");
        cli::apply_case(request.values, report);
        cli::check_fits_case(command, request.values);
        command.run(request, report);
      },
      request.values);

  py::list snapshots;
  for (const auto& [t, solution] : host.snapshots) {
    io::Saved snapshot{solution, host.description};
    snapshot.description.result["time"] = py::repr(py::float_(t));
    snapshots.append(py::make_tuple(t, std::move(snapshot)));
  }
  const py::object solution =
      host.solution ? py::cast(io::Saved{*host.solution, host.description}) : py::none();
  const py::object inverse =
      host.inverse ? py::cast(io::Saved{*host.inverse, io::inverted(host.description)}) : py::none();
  return py::make_tuple(report.json(), py::bytes(report.summary()), solution, snapshots, inverse);
}

void sample_points(const Solution& solution, const std::vector<ConstSpan>& points,
                   std::array<int, 3> derivative, Span values) {
  const geometry::Conjugate* conjugate = SolutionAccess::as_conjugate(solution);
  if (conjugate != nullptr) return conjugate->sample_scattered(points, derivative, values);
  sample_scattered(SolutionAccess::field(solution), points, derivative, values);
}

/// Fills `out` with a derivative: on the tensor grid of the axes' coordinates, or else at the points that
/// they list. The caller has checked those points.
void evaluate(const io::Saved& saved, const std::vector<py::buffer>& axes, bool is_grid,
              std::array<int, 3> derivative, const py::buffer& out) {
  std::vector<py::buffer_info> held;
  const Span values = doubles_in(held.emplace_back(out.request(true)));
  std::vector<ConstSpan> points;
  std::size_t grid_size = 1;
  for (const py::buffer& axis : axes) {
    grid_size *= points.emplace_back(doubles_in(held.emplace_back(axis.request()))).size();
    if (!is_grid && points.back().size() != values.size()) throw py::value_error("the sizes differ");
  }
  if (std::ssize(points) != saved.solution.dimension() || (is_grid && grid_size != values.size()))
    throw py::value_error("the sizes differ");
  guarded([&] {
    if (!is_grid) return sample_points(saved.solution, points, derivative, values);
    spectral::Coordinates coordinates;
    for (const ConstSpan axis : points) coordinates.emplace_back(axis.begin(), axis.end());
    std::ranges::copy(saved.solution.sample(coordinates, derivative), values.begin());
  });
}

py::list domain(const io::Saved& saved) {
  py::list sides;
  for (const auto [lower, upper] : saved.solution.domain()) sides.append(py::make_tuple(lower, upper));
  return sides;
}

io::Saved load(const std::string& path) {
  std::optional<io::Saved> saved;
  guarded([&] { saved = io::load_solution(path); });
  return {saved.value().solution, saved.value().description};  // NOLINT(bugprone-unchecked-optional-access)
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  module.attr("version") = SPECVMM_VERSION;
  py::class_<io::Saved>(module, "Field")
      .def("domain", &domain)
      .def("degree", [](const io::Saved& saved) { return saved.solution.degree(); })
      .def("evaluate", &evaluate)
      .def("save", [](const io::Saved& saved, const std::string& path) {
        guarded([&] { io::save_solution(path, saved); });
      });
  module.def("summary", [](const std::string& name) { return command_named(name).summary; });
  module.def("options", &options);
  module.def("run", &run);
  module.def("load", &load);
  module.def("use_plotter", &cli::use_plotter);
}

}  // namespace specvmm::python
