#include "app/output/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace specvmm::app {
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
  if (size == 0) return "estimated error " + bound_text(error);
  const int digits = right_digits(size, error);
  return fmt::format("estimated error {}: {} right{}", bound_text(error),
                     digits == 1 ? "1 digit is" : fmt::format("{} digits are", digits), relative_to);
}

}  // namespace

Outcome outcome_of(Status status) {
  if (status == Status::converged) return outcome::converged;
  if (status == Status::unresolved) return outcome::unresolved;
  return status == Status::no_solution ? outcome::no_solution : outcome::failed;
}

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
  report.solution = result.solution;
  for (const io::Member& field : io::result_fields(result)) {
    report.add(field);
    if (field.name == "form") report.add({"basis", io::name_of(basis)});
  }
  report.add({"newton_steps", result.newton_steps});
  report.add({"linear_iterations", result.linear_iterations});
  report.add({"seconds", result.seconds});
  report.say(fmt::format("{}: eps = {:.6g}{}{}, {} Newton steps, {:.3f} s", outcome_of(result.status).status,
                         result.eps, result.degree.empty() ? "" : ", degree " + sizes_text(result.degree),
                         result.form == Form::plain ? "" : ", " + io::name_of(result.form) + " form",
                         result.newton_steps, result.seconds));
}

void warn_of_default_eps(Report& report, const Result& result) {
  const double size = result.critical ? std::abs(*result.critical) : result.max_u - result.min_u;
  if (!(result.eps_effect > std::max(0.1 * size, result.error_estimate))) return;
  report.warn(
      fmt::format("The default eps = {:g} moves the answer by roughly {:.1g}, against its size of {:.1g}. To "
                  "solve the equation as it was typed, use the command limit, or --eps 0.",
                  result.eps, *result.eps_effect, size));
}

void report_result(Report& report, const Result& result, Basis basis, bool is_limit) {
  report_outcome(report, result, basis);
  const double error = result.error_estimate;
  const std::string scope =
      result.eps != 0 && !is_limit && result.critical_parameter != "eps" ? " for this eps" : "";
  if (result.critical) {
    report.say(fmt::format("the branch {} at {} = {}, {}",
                           result.eps == 0 && result.critical_parameter != "eps" ? "ends or turns" : "turns",
                           result.critical_parameter, rounded(*result.critical, error),
                           accuracy_text(*result.critical, error, scope)));
  } else if (result.solution) {
    const bool is_constant = result.max_u - result.min_u < 1e-12 * std::abs(result.max_u);
    report.say(accuracy_text(is_constant ? 0 : result.max_u - result.min_u, error,
                             scope + ", relative to the range of u"));
  }
  if (result.imbalance)
    report.say(fmt::format("nothing fixes the constant, so u has mean zero; the imbalance is {:.6g}",
                           *result.imbalance));
  if (result.eps_effect)
    report.say(fmt::format("eps itself moves the answer by roughly {:.1g}; the command limit lets it go to 0",
                           *result.eps_effect));
  if (result.solution) {
    report.say(
        fmt::format("u ranges from {} to {}", rounded(result.min_u, error), rounded(result.max_u, error)));
  }
  if (result.max_error) {
    report.say(fmt::format("largest difference from the exact solution: {:.2e}{}", *result.max_error,
                           result.eps != 0 && !is_limit ? " (this includes the effect of eps)" : ""));
  }
}

}  // namespace specvmm::app
