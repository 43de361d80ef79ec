#include "cli/problem_values.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/data_values.hpp"
#include "cli/host.hpp"
#include "cli/number_list.hpp"
#include "cli/text.hpp"
#include "equations/family.hpp"
#include "io/encoding.hpp"
#include "studies/scan.hpp"

namespace specvmm::cli {
namespace {

constexpr int most_threads = 1024;
/// The library sets the real limit, from the memory that a degree needs.
constexpr int highest_degree = 1'000'000;

// In the order of the enumerators.
std::vector<std::string> scheme_names() { return {"esdirk3", "euler", "crank-nicolson"}; }

template <class Enum>
void read_choice(const Values& values, const std::string& key, const std::vector<std::string>& names,
                 Enum& choice) {
  if (const std::string* text = values.find(key)) choice = static_cast<Enum>(to_choice(*text, key, names));
}

bool is_valid(const Problem& problem) {
  try {
    validate(problem);
    return true;
  } catch (const InvalidInput&) {
    return false;
  }
}

}  // namespace

std::vector<Interval> to_domain(const std::string& text, const std::string& option) {
  std::vector<Interval> domain;
  for (const std::string& side : split(text, ',')) {
    const std::vector<std::string> ends = split(side, ':');
    if (ends.size() != 2 || ends[0].empty() || ends[1].empty()) {
      throw InvalidInput(option, fmt::format("'{}' is not lower:upper; a box looks like 0:2,-1:1", side));
    }
    domain.push_back({ends[0], ends[1]});
  }
  return domain;
}

Problem read_problem(const Values& values, const std::vector<std::string>& varied) {
  if (!values.has("equation") && !values.has("pde")) {
    throw InvalidInput("", values.has("case")
                               ? "the case has no 'equation' or 'pde'; add one, or give --equation or --pde"
                               : "nothing to solve: give --case, --equation or --pde. See specvmm --help.");
  }
  Problem problem;
  if (const auto* text = values.find("equation")) problem.equation = io::lower_case(*text);
  if (const auto* text = values.find("pde")) problem.pde = *text;
  if (const auto* text = values.find("f")) problem.f = *text;
  if (const auto* text = values.find("g")) problem.g = *text;
  if (const auto* text = values.find("exact")) problem.exact = *text;
  if (const auto* text = values.find("domain")) problem.domain = to_domain(*text, "domain");
  if (const auto* text = values.find("eps")) problem.eps = to_number(*text, "eps");
  if (const auto* text = values.find("bc-value")) problem.bc_value = *text;
  for (const auto& [name, text] : values.parameters()) problem.parameters.emplace(name, text);
  if (const Host* host = Host::current())
    problem.functions.insert(host->functions.begin(), host->functions.end());
  read_choice(values, "bc", io::condition_names(), problem.bc);
  read_choice(values, "form", io::form_names(), problem.form);
  add_data(problem, values, varied);
  return problem;
}

Settings read_settings(const Values& values, std::size_t dimension) {
  Settings settings;
  if (const auto* text = values.find("tol")) settings.tol = to_positive(*text, "tol");
  if (const auto* text = values.find("degree")) {
    settings.degree = to_axis_integers(*text, "degree", dimension, 1, highest_degree);
  }
  if (const auto* text = values.find("threads"))
    settings.threads = to_integer(*text, "threads", 0, most_threads);
  if (const auto* text = values.find("max-seconds")) settings.max_seconds = to_positive(*text, "max-seconds");
  read_choice(values, "basis", io::basis_names(), settings.basis);
  return settings;
}

Evolution read_evolution(const Values& values) {
  if (!values.has("initial")) throw InvalidInput("", "give u at t = 0, as in --initial 0");
  Evolution evolution{*values.find("initial")};
  if (const auto* text = values.find("T")) evolution.end_time = to_positive(*text, "T");
  if (const auto* text = values.find("dt")) evolution.dt = to_positive(*text, "dt");
  if (const auto* text = values.find("times")) evolution.times = to_list(*text, "times");
  read_choice(values, "scheme", scheme_names(), evolution.scheme);
  evolution.until_steady = values.has("until-steady");
  evolution.history = values.has("history");
  if (!evolution.end_time && !evolution.until_steady && !evolution.times.empty()) {
    evolution.end_time = std::ranges::max(evolution.times);
    if (*evolution.end_time <= 0) throw InvalidInput("times", "needs a time after 0, unless --T is given");
  }
  return evolution;
}

FoldSearch read_fold_search(const Values& values, const std::string& option) {
  FoldSearch search{trim(*values.find(option))};
  if (const std::string* text = values.find("range")) {
    const std::vector<std::string> ends = split(*text, ':');
    if (ends.size() != 2) throw InvalidInput("range", fmt::format("'{}' is not lower:upper", *text));
    search.range = Bounds{to_number(ends[0], "range"), to_number(ends[1], "range")};
    if (search.range->lower >= search.range->upper) {
      throw InvalidInput("range", fmt::format("'{}' is empty; the lower end comes first", *text));
    }
  }
  return search;
}

std::optional<double> missing_start(const Problem& problem, const FoldSearch& search) {
  if (search.parameter == "eps" || problem.parameters.contains(search.parameter) || is_valid(problem))
    return std::nullopt;
  const auto [lower, upper] = search.range.value_or(Bounds{1, 1});
  const double start = lower <= 1 && 1 <= upper ? 1 : (lower + upper) / 2;
  Problem started = problem;
  studies::assign(started, search.parameter, start);
  return is_valid(started) ? std::optional(start) : std::nullopt;
}

Problem solved_problem(Problem problem, const Result& result) {
  if (result.critical) studies::assign(problem, result.critical_parameter, *result.critical);
  return problem;
}

std::vector<std::string> choices(std::string_view option) {
  if (option == "equation") return equations::family_names();
  if (option == "bc") return io::condition_names();
  if (option == "form") return io::form_names();
  if (option == "basis") return io::basis_names();
  if (option == "scheme") return scheme_names();
  return {};
}

}  // namespace specvmm::cli
