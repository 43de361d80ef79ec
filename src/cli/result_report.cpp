#include "cli/result_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/host.hpp"
#include "cli/problem_values.hpp"

namespace specvmm::cli {
namespace {

/// How many leading digits of a quantity of this size an error leaves right.
int right_digits(double size, double error) {
  constexpr double most = 15;
  if (error == 0) return static_cast<int>(most);
  const double digits = std::log10(std::abs(size) / error);
  return digits > 0 ? static_cast<int>(std::min(digits, most)) : 0;
}

std::string accuracy_text(double size, double error, std::string_view relative_to) {
  if (!std::isfinite(error)) return "no error estimate";
  if (size == 0) return "error at most " + bound_text(error);
  const int digits = right_digits(size, error);
  return fmt::format("error at most {}: {} right{}", bound_text(error),
                     digits == 1 ? "1 digit is" : fmt::format("{} digits are", digits), relative_to);
}

void add_fields(Report& report, const Result& result, Basis basis) {
  const auto if_solved = [&](double value) { return result.solution ? std::optional(value) : std::nullopt; };
  report.add({"eps", result.eps});
  report.add({"degree", result.degree});
  report.add({"form", name_of(result.form)});
  report.add({"basis", name_of(basis)});
  report.add({"error_estimate", result.error_estimate});
  report.add({"max_error", result.max_error});
  report.add({"critical", result.critical});
  report.add(result.critical ? Member{"critical_parameter", result.critical_parameter}
                             : Member{"critical_parameter", std::nullopt});
  report.add({"min_u", if_solved(result.min_u)});
  report.add({"max_u", if_solved(result.max_u)});
  report.add({"min_eigenvalue", if_solved(result.min_eigenvalue)});
  report.add({"max_eigenvalue", if_solved(result.max_eigenvalue)});
  report.add({"newton_steps", result.newton_steps});
  report.add({"linear_iterations", result.linear_iterations});
  report.add({"seconds", result.seconds});
}

void add_summary(Report& report, const Result& result, bool is_limit) {
  const double error = result.error_estimate;
  if (result.critical) {
    report.say(fmt::format("the branch turns at {} = {}, {}", result.critical_parameter,
                           rounded(*result.critical, error), accuracy_text(*result.critical, error, "")));
  } else if (result.solution) {
    report.say(accuracy_text(result.max_u - result.min_u, error, ", relative to the range of u"));
  }
  if (result.solution) {
    report.say(
        fmt::format("u ranges from {} to {}", rounded(result.min_u, error), rounded(result.max_u, error)));
  }
  if (result.max_error) {
    report.say(fmt::format("largest difference from the exact solution: {:.2e}{}", *result.max_error,
                           result.eps != 0 && !is_limit ? " (this includes the effect of eps)" : ""));
  }
}

}  // namespace

Outcome outcome_of(Status status) {
  if (status == Status::converged) return outcome::converged;
  if (status == Status::unresolved) return outcome::unresolved;
  return status == Status::no_solution ? outcome::no_solution : outcome::failed;
}

std::string number_cell(std::optional<double> number) {
  return number && std::isfinite(*number) ? fmt::format("{}", *number) : "";
}

std::string degree_cell(const std::vector<int>& degree) { return fmt::format("{}", fmt::join(degree, "x")); }

std::string sizes_text(const std::vector<int>& sizes) { return fmt::format("{}", fmt::join(sizes, " x ")); }

std::string bound_text(double error) {
  if (!std::isnormal(error)) return fmt::format("{:.2g}", error);
  const double unit = std::pow(10.0, std::floor(std::log10(error)) - 1);
  return fmt::format("{:.1e}", std::ceil(error / unit) * unit);
}

std::string rounded(double value, double error) {
  constexpr int fewest = 3;
  constexpr int without_estimate = 6;
  const int digits =
      std::isfinite(error) ? std::max(right_digits(value, error) + 2, fewest) : without_estimate;
  return fmt::format("{:.{}g}", value, digits);
}

void report_outcome(Report& report, const Result& result, Basis basis) {
  report.conclude(outcome_of(result.status), result.message);
  for (const std::string& warning : result.warnings) report.warn(warning);
  if (Host* host = Host::current()) host->solution = result.solution;
  add_fields(report, result, basis);
  report.say(fmt::format("{}: eps = {:.6g}{}{}, {} Newton steps, {:.3f} s", outcome_of(result.status).status,
                         result.eps, result.degree.empty() ? "" : ", degree " + sizes_text(result.degree),
                         result.form == Form::plain ? "" : ", " + name_of(result.form) + " form",
                         result.newton_steps, result.seconds));
}

void report_result(Report& report, const Result& result, Basis basis, bool is_limit) {
  report_outcome(report, result, basis);
  add_summary(report, result, is_limit);
}

}  // namespace specvmm::cli
