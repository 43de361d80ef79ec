#include "app/commands.hpp"
#include "app/input/problem.hpp"
#include "app/output/outputs.hpp"
#include "app/output/probes.hpp"
#include "app/output/summary.hpp"
#include "equations/model.hpp"
#include "studies/scan/scan.hpp"

namespace specvmm::app {
namespace {

io::Table branch_table(const std::string& varied, const std::vector<BranchPoint>& branch,
                       const Probes& probes) {
  io::Table table;
  for (const BranchPoint& point : branch) {
    const double side = point.arclength < 0 ? -1 : point.arclength > 0 ? 1 : 0;
    io::Record& row = table.emplace_back(io::Record{{varied, point.parameter},
                                                    {"arclength", point.arclength},
                                                    {"side", side},
                                                    {"min_u", point.min_u},
                                                    {"max_u", point.max_u}});
    for (const std::vector<double>& probe : probes)
      row.push_back({probe_column(probe), value_at(point.solution, probe)});
    row.push_back({"degree", point.solution.degree()});
  }
  return table;
}

void run_fold(const Request& request, Report& report) {
  Problem problem = read_problem(request);
  std::optional<FoldSearch> search = read_fold_search(request, "param", problem);
  if (!search) throw InvalidInput("", "give the parameter whose fold to find, as in --param K");
  const auto region = equations::region_of(problem);
  Settings settings = read_settings(request, region->dimension());
  settings.guess = read_guess(request, region->dimension());
  const Probes probes =
      read_probes(request, *region, equations::Model(problem).domain_uses(search->parameter));
  Outputs outputs(request, region, {.has_exact = problem.exact.has_value(), .table = "branch"}, report);
  search->branch = outputs.needs_table();

  const FoldResult result = fold(problem, *search, settings);

  report_result(report, result, settings.basis);
  if (!request.has("eps")) warn_of_default_eps(report, result);
  report_probes(report, probes, result);
  report.description = describe(problem, result);
  outputs.write_table(report, branch_table(search->parameter, result.branch, probes), "points of the branch",
                      true);
  outputs.write(report, exact_solution(result.solution ? studies::solved_problem(problem, result) : problem));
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

}  // namespace specvmm::app
