#include "cli/commands.hpp"
#include "cli/outputs.hpp"
#include "cli/probes.hpp"
#include "cli/problem_values.hpp"
#include "cli/progress.hpp"
#include "cli/result_report.hpp"
#include "cli/saved_values.hpp"

namespace specvmm::cli {
namespace {

void run_solve(const Request& request, Report& report) {
  const Values& values = request.values;
  const Problem problem = read_problem(values);
  const std::vector<Bounds> box = validate(problem);
  Settings settings = read_settings(values, box.size());
  settings.guess = read_guess(values, box.size());
  const Probes probes = read_probes(values, box);
  Outputs outputs(values, box, exact_solution(problem), report);

  ProgressLine line(values.has("quiet"));
  settings.progress = [&](const Progress& progress) { line.show(progress); };
  const Result result = solve(problem, settings);

  report_result(report, result, settings.basis);
  report_probes(report, probes, result.solution, result.error_estimate);
  outputs.describe(io::describe("solve", problem, result));
  outputs.write(result.solution, report);
}

}  // namespace

Command solve_command() {
  return {"solve",
          "",
          "solves F(D2u, Du, u, x) - eps lap(lap u) = 0 in a box",
          {Group::setting, Group::problem, Group::method, Group::start, Group::results, Group::general},
          {"specvmm --case gauss --K 2.1 --eps 1e-3 --out u.csv",
           R"(specvmm --equation monge-ampere --f "1 + x*y" --g "x^2 + y^2" --domain 0:2,-1:1)",
           R"(specvmm --pde "max(uxx + uyy, 2*uxx + uyy/2) = 1" --tol 1e-4 --probe 0.5,0.5)",
           "specvmm --case test2 --eps 0 --tol 1e-12 --json"},
          run_solve};
}

}  // namespace specvmm::cli
