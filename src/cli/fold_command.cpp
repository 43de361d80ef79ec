#include <fmt/core.h>

#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/probes.hpp"
#include "cli/problem_values.hpp"
#include "cli/progress.hpp"
#include "cli/result_report.hpp"
#include "cli/saved_values.hpp"
#include "equations/model.hpp"
#include "io/table.hpp"

namespace specvmm::cli {
namespace {

std::string branch_table(const std::string& parameter, const std::vector<BranchPoint>& branch,
                         const Probes& probes) {
  io::Cells header{parameter, "arclength", "side", "min_u", "max_u"};
  for (const std::vector<double>& probe : probes) header.push_back(probe_column(probe));
  header.emplace_back("degree");
  std::string text = io::csv_line(header);
  for (const BranchPoint& point : branch) {
    const char* side = point.arclength < 0 ? "-1" : point.arclength > 0 ? "1" : "0";
    io::Cells cells{number_cell(point.parameter), number_cell(point.arclength), side,
                    number_cell(point.min_u), number_cell(point.max_u)};
    for (const std::vector<double>& probe : probes)
      cells.push_back(number_cell(value_at(point.solution, probe)));
    cells.push_back(degree_cell(point.solution.degree()));
    text += io::csv_line(cells);
  }
  return text;
}

void run_fold(const Request& request, Report& report) {
  const Values& values = request.values;
  Problem problem = read_problem(values);
  if (!values.has("param")) throw InvalidInput("", "give the parameter whose fold to find, as in --param K");
  FoldSearch search = read_fold_search(values, "param");
  if (const auto start = missing_start(problem, search)) problem.parameters.emplace(search.parameter, *start);
  const std::vector<Bounds> box = validate(problem);
  Settings settings = read_settings(values, box.size());
  settings.guess = read_guess(values, box.size());
  const Probes probes = equations::Model(problem).box_uses(search.parameter)
                            ? read_free_probes(values, box.size())
                            : read_probes(values, box);
  Outputs outputs(values, box, exact_solution(problem), report);
  const std::string* branch_path = values.find("branch");
  search.branch = branch_path != nullptr || outputs.has_pictures();
  if (branch_path != nullptr) outputs.check_table_beside(*branch_path, "branch");

  ProgressLine line(values.has("quiet"));
  settings.progress = [&](const Progress& progress) { line.show(progress); };
  const FoldResult result = fold(problem, search, settings);

  report_result(report, result, settings.basis);
  report_probes(report, probes, result.solution, result.error_estimate);
  std::vector<std::string> written;
  outputs.describe(io::describe("fold", solved_problem(problem, result), result));
  const std::string table = branch_table(search.parameter, result.branch, probes);
  if (!result.branch.empty()) outputs.show_in_pictures(table);
  if (branch_path != nullptr && !result.branch.empty()) {
    outputs.write_table(*branch_path, table);
    written.push_back(*branch_path);
    report.say(fmt::format("wrote {} ({} points of the branch)", *branch_path, result.branch.size()));
  }
  if (result.solution)
    outputs.move_to(result.solution->domain(), exact_solution(solved_problem(problem, result)));
  outputs.write(result.solution, report, written);
}

}  // namespace

Command fold_command() {
  return {"fold",
          "",
          "finds where the branch of solutions turns back in a parameter",
          {Group::fold, Group::search, Group::setting, Group::problem, Group::method, Group::start,
           Group::results, Group::general},
          {"specvmm fold --case gauss --param K --eps 1e-3",
           "specvmm fold --case gauss --param K --probe 0,0 --branch branch.csv --out u.csv"},
          run_fold};
}

}  // namespace specvmm::cli
