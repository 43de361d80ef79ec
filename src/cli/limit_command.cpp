#include <fmt/core.h>

#include <cmath>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/probes.hpp"
#include "cli/problem_values.hpp"
#include "cli/progress.hpp"
#include "cli/result_report.hpp"
#include "equations/model.hpp"
#include "io/table.hpp"
#include "specvmm/limit.hpp"

namespace specvmm::cli {
namespace {

std::string history_table(const std::vector<LimitRow>& rows, bool is_fold, bool has_exact) {
  using Column = std::pair<const char*, double Norms::*>;
  std::vector<Column> norms{{"l2", &Norms::l2}, {"h1", &Norms::h1}, {"h2", &Norms::h2}, {"max", &Norms::max}};
  if (is_fold) norms = {{"critical", &Norms::max}};
  io::Cells header{"eps", "form", "degree", "error_estimate"};
  if (is_fold) header.emplace_back("critical");
  for (const auto& [name, norm] : norms) {
    header.push_back(fmt::format("{}_{}", name, has_exact && !is_fold ? "error" : "difference"));
    header.push_back(fmt::format("{}_rate", name));
  }
  std::string text = io::csv_line(header);
  for (const LimitRow& row : rows) {
    io::Cells cells{number_cell(row.eps), name_of(row.form), degree_cell(row.degree),
                    number_cell(row.error_estimate)};
    if (is_fold) cells.push_back(number_cell(row.critical));
    for (const auto& [name, norm] : norms) {
      cells.push_back(number_cell(row.norms.*norm));
      cells.push_back(number_cell(row.rates.*norm));
    }
    text += io::csv_line(cells);
  }
  return text;
}

void run_limit(const Request& request, Report& report) {
  const Values& values = request.values;
  Problem problem = read_problem(values);
  if (values.has("concave")) problem.eps = -std::max(std::abs(problem.eps), 1e-3);
  LimitRequest wanted;
  if (values.has("fold")) {
    wanted.fold = read_fold_search(values, "fold");
    if (const auto start = missing_start(problem, *wanted.fold))
      problem.parameters.emplace(wanted.fold->parameter, *start);
  } else if (values.has("range")) {
    throw InvalidInput("range", "needs --fold");
  }
  const std::vector<Bounds> box = validate(problem);
  Settings settings = read_settings(values, box.size());
  const bool box_moves = wanted.fold && equations::Model(problem).box_uses(wanted.fold->parameter);
  const Probes probes = box_moves ? read_free_probes(values, box.size()) : read_probes(values, box);
  Outputs outputs(values, box, exact_solution(problem), report);
  const std::string* history_path = values.find("history");
  wanted.history = history_path != nullptr || outputs.has_pictures();
  if (history_path != nullptr) outputs.check_table_beside(*history_path, "history");

  ProgressLine line(values.has("quiet"));
  settings.progress = [&](const Progress& progress) { line.show(progress); };
  LimitResult result;
  try {
    result = limit(problem, wanted, settings);
  } catch (const InvalidInput& error) {
    throw InvalidInput(error.option() == "param" ? "fold" : error.option(), error.reason());
  }

  report_result(report, result, settings.basis, true);
  report.add({"rate", result.rate});
  if (result.rate)
    report.say(fmt::format("extrapolated to eps = 0 at the measured rate eps^{:.2f}", *result.rate));
  if (result.solution && !wanted.fold) {
    report.say(fmt::format("away from the boundary the Hessian's eigenvalues range from {:.3g} to {:.3g}",
                           result.min_eigenvalue, result.max_eigenvalue));
  }
  report_probes(report, probes, result.solution, result.error_estimate);
  std::vector<std::string> written;
  outputs.describe(io::describe("limit", solved_problem(problem, result), result));
  const std::string table = history_table(result.history, wanted.fold.has_value(), problem.exact.has_value());
  if (!result.history.empty()) outputs.show_in_pictures(table);
  if (history_path != nullptr && !result.history.empty()) {
    outputs.write_table(*history_path, table);
    written.push_back(*history_path);
    report.say(fmt::format("wrote {} ({} values of eps)", *history_path, result.history.size()));
  }
  if (result.solution)
    outputs.move_to(result.solution->domain(), exact_solution(solved_problem(problem, result)));
  outputs.write(result.solution, report, written);
}

}  // namespace

Command limit_command() {
  return {"limit",
          "",
          "lets eps go to 0: the solution of the second-order equation, or a fold's limit",
          {Group::limit, Group::of_fold, Group::search, Group::history, Group::setting, Group::problem,
           Group::method, Group::results, Group::general},
          {"specvmm limit --case test1 --tol 1e-4 --probe 0.5,0.5",
           "specvmm limit --case test9 --concave --history table.csv",
           "specvmm limit --case gauss --fold K --tol 1e-3"},
          run_limit};
}

}  // namespace specvmm::cli
