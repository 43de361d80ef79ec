#include "studies/scan/scan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <memory>
#include <new>

#include "base/suggest.hpp"
#include "equations/domain.hpp"
#include "equations/model.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::studies {
namespace {

Result run(const Scan& scan, const Problem& problem, const Settings& settings) {
  if (!scan.fold) return solve(problem, settings);
  FoldResult found = fold(problem, *scan.fold, settings);
  return std::move(static_cast<Result&>(found));
}

/// Makes all of the solver's checks, and leaves at its first Newton step.
void check_point(const Scan& scan, std::size_t index) {
  struct Accepted {};
  Settings settings = scan.settings;
  settings.progress = [](const Progress&) { throw Accepted{}; };
  try {
    run(scan, scan.problem_at(index), settings);
  } catch (const Accepted&) {
    return;
  }
}

/// If none is among 1000 that are spread over the scan, throws the InvalidInput of the first.
std::size_t find_valid_point(const Scan& scan) {
  constexpr std::size_t most_tries = 1000;
  const std::size_t tries = std::min(scan.points.size(), most_tries);
  std::exception_ptr first_error;
  for (std::size_t k = 0; k < tries; ++k) {
    const std::size_t index = k == 0 ? 0 : k * (scan.points.size() - 1) / (tries - 1);
    try {
      check_point(scan, index);
      return index;
    } catch (const InvalidInput&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

bool is_varied(const Scan& scan, const std::string& name) { return std::ranges::count(scan.names, name) > 0; }

void check_shape(const Scan& scan) {
  if (scan.names.empty() || scan.points.empty()) throw InvalidInput("vary", "the scan has no points");
  for (const std::string& name : scan.names) {
    if (std::ranges::count(scan.names, name) > 1) throw InvalidInput("vary", name + " is given twice");
  }
  for (const std::vector<double>& point : scan.points) {
    if (point.size() == scan.names.size()) continue;
    throw InvalidInput("vary", fmt::format("the point ({}) needs one value for each of {}",
                                           fmt::join(point, ", "), fmt::join(scan.names, ", ")));
  }
  if (scan.jobs < 0) throw InvalidInput("jobs", "must not be negative");
}

/// A name that nothing uses is a slip that would give the same row at every point.
void check_names_are_used(const Scan& scan, const equations::Model& model) {
  std::vector<std::string> others;
  for (const auto& [name, value] : model.parameters()) {
    if (!is_varied(scan, name)) others.push_back(name);
  }
  for (const std::string& name : scan.names) {
    if (std::ranges::count(model.warnings(), fmt::format("the parameter '{}' is not used", name)) > 0)
      throw InvalidInput("vary",
                         fmt::format("the problem does not use '{}'.{}", name, suggestion(name, others)));
  }
}

/// In 3-D the automatic form depends on the path taken, so with a guess it would depend on the points' order.
bool takes_guess(const Problem& problem) {
  return equations::split_domain(problem).dimension() < 3 || problem.form != Form::automatic ||
         !equations::Model(problem).has_determinant();
}

/// Returns a flag that is set once one of the problem's functions has thrown.
std::shared_ptr<const std::atomic<bool>> watch_functions(Problem& problem) {
  const auto has_thrown = std::make_shared<std::atomic<bool>>(false);
  for (auto& [name, function] : problem.functions) {
    if (!function) continue;
    function = [has_thrown, inner = std::move(function)](auto... arguments) {
      try {
        inner(arguments...);
      } catch (...) {
        *has_thrown = true;
        throw;
      }
    };
  }
  return has_thrown;
}

int sign_of(double value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

}  // namespace

void assign(Problem& problem, const std::string& name, double value) {
  if (name == "eps") {
    problem.eps = value;
  } else {
    problem.parameters.insert_or_assign(name, value);
  }
}

Problem Scan::problem_at(std::size_t index) const {
  Problem result = problem;
  for (std::size_t k = 0; k < names.size(); ++k) assign(result, names[k], points[index][k]);
  return result;
}

Problem solved_problem(Problem problem, const Result& result) {
  if (result.critical) assign(problem, result.critical_parameter, *result.critical);
  return problem;
}

Problem check_scan(const Scan& scan) {
  check_shape(scan);
  if (scan.fold && is_varied(scan, scan.fold->parameter)) {
    throw InvalidInput(
        "fold", fmt::format("{} cannot be both varied and searched for its fold", scan.fold->parameter));
  }
  try {
    Problem problem = scan.problem_at(find_valid_point(scan));
    check_names_are_used(scan, equations::Model(problem));
    return problem;
  } catch (const InvalidInput& error) {
    const std::string& key = error.option();
    if (key == "param") throw InvalidInput("fold", error.reason());
    if (is_varied(scan, key.starts_with("set ") ? key.substr(4) : key))
      throw InvalidInput("vary", error.reason());
    throw;
  }
}

PointSolver::PointSolver(const Scan& scan, const std::function<void()>& poll)
    : scan_(scan), settings_(scan.settings) {
  settings_.progress = [poll](const Progress&) { poll(); };
}

ScanRow PointSolver::solve(std::size_t index) {
  Problem problem = scan_.problem_at(index);
  const auto function_threw = watch_functions(problem);
  if (sign_of(problem.eps) != guess_sign_) settings_.guess.reset();
  ScanRow result;
  try {
    result = {run(scan_, problem, settings_)};
    if (result.solution && takes_guess(problem)) {
      settings_.guess = result.solution;
      guess_sign_ = sign_of(problem.eps);
    }
  } catch (const InvalidInput& error) {
    result.is_invalid = true;
    result.message = error.what();
  } catch (const std::bad_alloc&) {
    result.message = "Out of memory. Try fewer jobs, or a larger tolerance.";
  } catch (const std::exception& error) {
    if (*function_threw) throw;
    result.message = error.what();
  }
  return result;
}

}  // namespace specvmm::studies
