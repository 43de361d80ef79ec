/// specvmm._core: runs the commands in this process. The rest of the package is Python. Arrays
/// cross as buffers of doubles, so the module works with any version of NumPy.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <chrono>

#include "app/commands.hpp"
#include "app/input/cases.hpp"
#include "app/output/outputs.hpp"
#include "app/output/pictures.hpp"
#include "app/output/plotter.hpp"
#include "io/formats/saved.hpp"
#include "io/gridded/arrays.hpp"
#include "python/interpreter.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::python {
namespace {

namespace py = pybind11;

/// Copies are made without the GIL, so they share one reference to the callable.
app::Callable to_callable(const py::handle& callable) {
  const std::shared_ptr<PyObject> kept(callable.inc_ref().ptr(),
                                       [](PyObject* object) { with_gil([object] { Py_DECREF(object); }); });
  const auto function = [kept](std::size_t count, const std::array<const double*, 3>& points, double t,
                               double* values) {
    with_gil([&] {
      const std::size_t size = count * sizeof(double);
      py::list axes;
      for (const double* axis : points) {
        if (axis != nullptr) axes.append(py::bytearray(reinterpret_cast<const char*>(axis), size));
      }
      const py::bytes result = call(kept.get(), py::make_tuple(axes, t));
      std::string_view(result).copy(reinterpret_cast<char*>(values), size);
    });
  };
  return {function, callable.attr("arguments").cast<std::size_t>()};
}

/// Tells `listener` unless it is None, and looks for Ctrl-C. Taking the GIL from a busy thread costs
/// milliseconds, so without a listener that is done only now and then.
auto to_progress(py::handle listener) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds interval(50);
  return [=, next = Clock::now() + interval](const Progress& progress, const std::string& /*line*/) mutable {
    if (listener.is_none() && Clock::now() < next) return;
    with_gil([&] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (!listener.is_none())
        call(listener, py::make_tuple(progress.stage, progress.value, progress.degree, progress.seconds));
    });
    next = Clock::now() + interval;
  };
}

[[noreturn]] void raise(const char* kind, const std::string& message, const std::string& option = "") {
  call(py::module_::import("specvmm._errors").attr("raise_from_core"),
       py::make_tuple(kind, py::bytes(message), py::bytes(option)));
  throw Error(message);
}

/// Runs `work` without the GIL, and turns what it throws into the package's exceptions.
void guarded(const std::function<void()>& work, const app::Request& request = {}) {
  try {
    without_gil(work);
  } catch (const Raised& raised) {
    std::rethrow_exception(raised.error);
  } catch (const InvalidInput& error) {
    raise("InvalidInput", request.explain(error), error.option());
  } catch (const FileError& error) {
    raise("FileError", error.what());
  } catch (const Error& error) {
    raise("Error", error.what());
  }
}

const app::Command& command_named(const std::string& name) {
  const auto found = std::ranges::find(app::all_commands(), name, &app::Command::name);
  if (found == app::all_commands().end()) throw py::key_error(name);
  return *found;
}

py::list options(const std::string& name) {
  py::list found;
  for (const app::Group group : command_named(name).groups) {
    for (const app::Option& option : app::all_options()) {
      if (option.group != group || group == app::Group::general) continue;
      found.append(py::make_tuple(option.name, app::type_names[static_cast<int>(option.type)],
                                  option.meaning(), option.is(app::repeatable), option.is(app::named),
                                  option.choices()));
    }
  }
  return found;
}

/// The buffer must outlive the span.
std::span<double> doubles_in(const py::buffer_info& buffer) {
  if (buffer.format != "d" || PyBuffer_IsContiguous(buffer.view(), 'C') == 0)
    throw py::type_error("expected contiguous doubles");
  return {static_cast<double*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

/// From the option to blame, a name for messages, and the arrays of any coordinates and of the values.
io::GriddedData to_data(const py::handle& grid) {
  const auto [option, name, given] =
      grid.cast<std::tuple<std::string, std::string, std::vector<py::buffer>>>();
  std::vector<io::NumberArray> arrays;
  for (const py::buffer& array : given) {
    const py::buffer_info buffer = array.request();
    const std::span<double> numbers = doubles_in(buffer);
    arrays.push_back({{buffer.shape.begin(), buffer.shape.end()}, {numbers.begin(), numbers.end()}});
  }
  try {
    return io::from_arrays(name, std::move(arrays));
  } catch (const InvalidInput& error) {
    raise("InvalidInput", "--" + option + ": " + error.reason(), option);
  }
}

/// From one of the types in _options.Plain. A dict is a list of named values.
app::Value to_value(const py::handle& given) {
  if (given.is_none()) return {};
  if (py::isinstance<py::bytes>(given)) return {given.cast<std::string>()};
  if (py::isinstance<py::float_>(given)) return {given.cast<double>()};
  if (py::isinstance<py::tuple>(given)) return {to_data(given)};
  if (py::isinstance<Saved>(given)) return {given.cast<Saved>()};
  if (py::isinstance<py::function>(given)) return {to_callable(given)};
  const bool is_named = py::isinstance<py::dict>(given);
  app::Value::List list;
  for (const py::handle item : given) {
    list.push_back(is_named ? app::Value{to_value(given[item]).content, item.cast<std::string>()}
                            : to_value(item));
  }
  return {std::move(list)};
}

/// As JSON would give it, with None for a number that is not finite.
struct ToPython {
  py::dict operator()(const io::Record& record) const {
    py::dict members;
    for (const io::Member& member : record)
      members[(*this)(member.name)] = std::visit<py::object>(*this, member.value);
    return members;
  }
  template <class Item>
  py::list operator()(const std::vector<Item>& items) const {
    py::list list;
    for (const Item& item : items) list.append((*this)(item));
    return list;
  }
  py::object operator()(const std::string& text) const {
    return py::bytes(text).attr("decode")("utf-8", "replace");
  }
  py::object operator()(std::optional<double> number) const { return py::cast(io::if_finite(number)); }
  py::object operator()(std::integral auto value) const { return py::cast(value); }
};

/// The JSON fields, the tables, and under private names the summary and the solutions.
py::object to_attributes(const app::Report& report) {
  const ToPython convert;
  py::object found = convert(report.record());
  found["_summary"] = convert(report.summary);
  found["_tables"] = py::dict();
  for (const auto& [name, table] : report.tables) found["_tables"][name.c_str()] = convert(table);
  const Description& description = report.description;
  const app::Picture of_table = app::picture_of("", description);
  found["_caption"] = py::make_tuple(convert(of_table.title), of_table.critical);
  found["_solution"] = report.solution ? py::cast(Saved{*report.solution, description}) : py::none();
  found["_inverse"] =
      report.inverse ? py::cast(Saved{*report.inverse, io::inverted(description)}) : py::none();
  std::vector<std::pair<double, Saved>> snapshots;
  for (const auto& [t, solution] : report.snapshots) {
    Saved& state = snapshots.emplace_back(t, Saved{solution, description}).second;
    state.description.result["time"] = Expression(t).text();
  }
  found["_snapshots"] = std::move(snapshots);
  return found;
}

using Given = std::vector<std::pair<std::string, py::object>>;
using Values = std::vector<std::pair<const app::Option*, app::Value>>;

Values to_values(const Given& given) {
  Values values;
  for (const auto& [key, value] : given) {
    if (values.emplace_back(app::find_option(key), to_value(value)).first == nullptr)
      throw py::key_error(key);
  }
  return values;
}

void add_all(app::Request& request, Values& values) {
  for (auto& [option, value] : values)
    request.add(*option, std::move(value), "--" + std::string(option->name));
}

py::object run(const std::string& name, const py::object& operand, const Given& given,
               const py::object& listener) {
  const app::Command& command = command_named(name);
  Values values = to_values(given);
  app::Request request;
  request.operand = to_value(operand);
  request.progress = to_progress(listener);
  request.takes_results = true;
  app::Report report;
  guarded(
      [&] {
        add_all(request, values);
        apply_case(request, report);
        check_fits_case(command, request);
        command.run(request, report);
      },
      request);
  return to_attributes(report);
}

/// The title and the CSV text of the picture that `sample` would draw with these options.
py::tuple picture(Saved saved, const std::vector<std::pair<double, Saved>>& snapshots, const Given& given) {
  for (const auto& [t, state] : snapshots) saved.snapshots.push_back({t, state.solution});
  Values values = to_values(given);
  app::Request request;
  std::string title;
  std::string table;
  guarded(
      [&] {
        add_all(request, values);
        const io::Exact exact = app::exact_solution(request, saved);
        const app::GridFiles files(request, saved.solution.dimension(), exact != nullptr,
                                   saved.description.command == "transport");
        const app::Picture shown =
            app::picture_of(saved, files.sampling("", SolutionAccess::region(saved.solution), exact), false);
        title = shown.title;
        shown.write_csv([&](std::string_view text) { table += text; });
      },
      request);
  return py::make_tuple(ToPython()(title), table);
}

/// Fills `out` with a derivative: on the tensor grid of the axes' coordinates, or else at the points that
/// they list. The caller has checked those points.
void evaluate(const Saved& saved, const std::vector<py::buffer>& axes, bool is_grid,
              std::array<int, 3> derivative, const py::buffer& out) {
  std::vector<py::buffer_info> held;
  const std::span<double> values = doubles_in(held.emplace_back(out.request(true)));
  std::vector<std::span<const double>> points;
  std::size_t grid_size = 1;
  for (const py::buffer& axis : axes) {
    grid_size *= points.emplace_back(doubles_in(held.emplace_back(axis.request()))).size();
    if (!is_grid && points.back().size() != values.size()) throw py::value_error("the sizes differ");
  }
  if (std::ssize(points) != saved.solution.dimension() || (is_grid && grid_size != values.size()))
    throw py::value_error("the sizes differ");
  guarded([&] {
    if (!is_grid) return SolutionAccess::sample_points(saved.solution, points, derivative, values);
    io::Grid coordinates;
    for (const std::span<const double> axis : points) coordinates.emplace_back(axis.begin(), axis.end());
    std::ranges::copy(saved.solution.sample(coordinates, derivative), values.begin());
  });
}

py::list domain(const Saved& saved) {
  py::list sides;
  for (const auto [lower, upper] : saved.solution.domain()) sides.append(py::make_tuple(lower, upper));
  return sides;
}

/// Writes 1 for each point that is inside, and 0 for the others.
void contains(const Saved& saved, const std::vector<py::buffer>& axes, const py::buffer& out) {
  std::vector<py::buffer_info> held;
  const std::span<double> values = doubles_in(held.emplace_back(out.request(true)));
  std::vector<std::span<const double>> points;
  for (const py::buffer& axis : axes) {
    if (points.emplace_back(doubles_in(held.emplace_back(axis.request()))).size() != values.size())
      throw py::value_error("the sizes differ");
  }
  const auto region = SolutionAccess::region(saved.solution);
  std::vector<double> point(points.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t a = 0; a < points.size(); ++a) point[a] = points[a][i];
    values[i] = region->contains(point) ? 1 : 0;
  }
}

Saved guarded_load(const std::function<Saved()>& read) {
  std::optional<Saved> saved;
  guarded([&] { saved = read(); });
  return {saved.value().solution, saved.value().description};
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  module.attr("version") = SPECVMM_VERSION;
  py::class_<Saved>(module, "Field")
      .def("domain", &domain)
      .def("degree", [](const Saved& saved) { return saved.solution.degree(); })
      .def("contains", &contains)
      .def("evaluate", &evaluate)
      .def("picture", &picture)
      .def("save", [](const Saved& saved, const std::string& path) { guarded([&] { save(path, saved); }); })
      .def("to_bytes", [](const Saved& saved) { return py::bytes(io::saved_bytes(saved)); });
  module.def("summary", [](const std::string& name) { return command_named(name).summary; });
  module.def("options", &options);
  module.def("run", &run);
  module.def("load", [](const std::string& path) { return guarded_load([&] { return load(path); }); });
  module.def("from_bytes", [](const std::string& bytes) {
    return guarded_load([&] { return io::parse_saved(bytes, "<pickle>"); });
  });
  module.def("use_plotter", &app::use_plotter);
}

}  // namespace specvmm::python
