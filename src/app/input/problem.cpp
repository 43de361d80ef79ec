#include "app/input/problem.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <fmt/ranges.h>
#include "app/input/data.hpp"
#include "app/output/summary.hpp"
#include "equations/domain.hpp"
#include "equations/model.hpp"
#include "geometry/box.hpp"
#include "io/file.hpp"
#include "io/text/encoding.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

constexpr int most_threads = 1024;
/// The library sets the real limit, from the memory that a degree needs.
constexpr int highest_degree = 1'000'000;

template <class Enum>
void read_choice(const Request& request, std::string_view key, Enum& choice) {
  if (const Value* value = request.find(key))
    choice = static_cast<Enum>(value->choice(find_option(key)->choices()));
}

bool is_valid(const Problem& problem) {
  try {
    validate(problem);
    return true;
  } catch (const InvalidInput&) {
    return false;
  }
}

Solution read_solution(const Value& value, std::size_t dimension) {
  Solution solution = read_saved(value).solution;
  if (solution.domain().size() != dimension) {
    value.refuse(fmt::format("'{}' holds a solution in {}-D, but the problem is in {}-D", value.text(),
                             solution.dimension(), dimension));
  }
  return solution;
}

void start_from_saved(const Value& path, Problem& problem, Evolution& evolution) {
  evolution.initial = 0;
  const std::vector<Bounds> box = validate(problem, evolution);
  const Solution solution = read_solution(path, box.size());
  for (std::size_t a = 0; a < box.size(); ++a) {
    const Bounds saved = solution.domain()[a];
    if (geometry::contains(saved, box[a].lower) && geometry::contains(saved, box[a].upper)) continue;
    path.refuse(fmt::format("'{}' does not cover the box: its {} runs from {} to {}, not from {} to {}",
                            path.text(), "xyz"[a], saved.lower, saved.upper, box[a].lower, box[a].upper));
  }
  const auto region = equations::region_of(problem, true);
  const std::vector<Vector> points = region->points(
      spectral::Coordinates(box.size(), spectral::evenly_spaced({-1, 1}, box.size() < 3 ? 48 : 16)));
  for (std::size_t i = 0; i < points[0].size(); ++i) {
    std::vector<double> point;
    for (const Vector& coordinate : points) point.push_back(coordinate[i]);
    if (!solution.contains(point))
      path.refuse(fmt::format("'{}' does not cover the domain: ({:.6g}) is outside it", path.text(),
                              fmt::join(point, ", ")));
  }
  std::string name = "saved_solution";
  while (problem.functions.contains(name) || problem.time_functions.contains(name) ||
         problem.parameters.contains(name))
    name += '_';
  problem.functions[name] = SolutionAccess::as_function(solution);
  evolution.initial = name;
}

Bounds read_range(const Value& value) {
  const Value::List ends = value.items(':');
  if (ends.size() != 2) value.refuse(fmt::format("'{}' is not lower:upper", value.text(':')));
  const Bounds range{ends[0].number(), ends[1].number()};
  if (range.lower >= range.upper)
    value.refuse(fmt::format("'{}' is empty; the lower end comes first", value.text(':')));
  return range;
}

}  // namespace

Problem read_problem(const Request& request, const std::vector<std::string>& varied) {
  if (!request.has("equation") && !request.has("pde")) {
    throw InvalidInput("", request.has("case")
                               ? "the case has no 'equation' or 'pde'; add one, or give --equation or --pde"
                               : "nothing to solve: give --case, --equation or --pde. See specvmm --help.");
  }
  Problem problem;
  problem.equation = io::lower_case(request.text("equation"));
  problem.pde = request.text("pde");
  if (const Value* value = request.find("f")) problem.f = value->formula();
  if (const Value* value = request.find("g")) problem.g = value->formula();
  if (const Value* value = request.find("obstacle")) problem.obstacle = value->formula();
  for (const Value& value : request.all("side"))
    problem.side.push_back(value.name.empty() ? value.text() : value.name + ": " + value.text());
  problem.periodic = fmt::format("{}", fmt::join(request.texts("periodic"), ","));
  if (const Value* value = request.find("exact")) problem.exact = value->formula();
  if (const Value* value = request.find("domain"); value != nullptr && equations::is_shape(value->text())) {
    problem.shape = value->text();
    problem.domain.resize(equations::split_domain(problem).dimension());
  } else if (value != nullptr) {
    problem.domain = value->box();
  }
  if (const Value* value = request.find("eps")) problem.eps = value->number();
  if (const Value* value = request.find("bc-value")) problem.bc_value = value->formula();
  problem.parameters = read_parameters(request);
  read_choice(request, "bc", problem.bc);
  read_choice(request, "form", problem.form);
  add_data(problem, request, varied);
  return problem;
}

std::map<std::string, Expression> read_parameters(const Request& request) {
  std::map<std::string, Expression> parameters;
  for (const Value* value : request.all_named(parameter_prefix))
    parameters.emplace(value->name, value->formula());
  return parameters;
}

Settings read_settings(const Request& request, std::size_t dimension) {
  Settings settings;
  if (const Value* value = request.find("tol")) settings.tol = value->positive();
  if (const Value* value = request.find("degree"))
    settings.degree = value->axis_integers(dimension, 1, highest_degree);
  if (const Value* value = request.find("threads")) settings.threads = value->integer(0, most_threads);
  if (const Value* value = request.find("max-seconds")) settings.max_seconds = value->positive();
  read_choice(request, "basis", settings.basis);
  settings.progress = [&request](const Progress& now) {
    request.progress(now,
                     fmt::format("{} ({:.4g}), degree {}", now.stage, now.value, sizes_text(now.degree)));
  };
  return settings;
}

std::optional<Solution> read_guess(const Request& request, std::size_t dimension) {
  const Value* guess = request.find("guess");
  return guess != nullptr ? std::optional(read_solution(*guess, dimension)) : std::nullopt;
}

Evolution read_evolution(const Request& request, Problem& problem) {
  if (!request.has("initial")) throw InvalidInput("", "give u at t = 0, as in --initial 0");
  Evolution evolution{request.find("initial")->formula()};
  if (const Value* value = request.find("T")) evolution.end_time = value->positive();
  if (const Value* value = request.find("dt")) evolution.dt = value->positive();
  if (const Value* value = request.find("times")) evolution.times = value->numbers();
  read_choice(request, "scheme", evolution.scheme);
  evolution.until_steady = request.has("until-steady");
  evolution.history = request.has("history");
  if (!evolution.end_time && !evolution.until_steady && !evolution.times.empty()) {
    evolution.end_time = std::ranges::max(evolution.times);
    if (*evolution.end_time <= 0) throw InvalidInput("times", "needs a time after 0, unless --T is given");
  }
  const std::string path = trim(evolution.initial.text());
  if (io::extension_of(path) == ".npz") start_from_saved({path, "", "initial"}, problem, evolution);
  return evolution;
}

std::optional<FoldSearch> read_fold_search(const Request& request, const std::string& option,
                                           Problem& problem) {
  if (!request.has(option)) return std::nullopt;
  FoldSearch search{trim(request.text(option))};
  if (const Value* value = request.find("range")) search.range = read_range(*value);
  if (search.parameter == "eps" || problem.parameters.contains(search.parameter) || is_valid(problem))
    return search;
  const auto [lower, upper] = search.range.value_or(Bounds{1, 1});
  problem.parameters.emplace(search.parameter, lower <= 1 && 1 <= upper ? 1 : (lower + upper) / 2);
  if (!is_valid(problem)) problem.parameters.erase(search.parameter);
  return search;
}

Saved read_saved(const Value& value) {
  if (const auto* saved = value.as<Saved>()) return *saved;
  try {
    return load(value.text());
  } catch (const InvalidInput& error) {
    value.refuse(error.reason());
  }
}

}  // namespace specvmm::app
