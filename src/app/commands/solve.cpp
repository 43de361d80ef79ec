#include "app/commands.hpp"
#include "app/input/problem.hpp"
#include "app/output/outputs.hpp"
#include "app/output/probes.hpp"
#include "app/output/summary.hpp"
#include "equations/model.hpp"

namespace specvmm::app {
namespace {

void run_solve(const Request& request, Report& report) {
  const Problem problem = read_problem(request);
  const auto region = equations::region_of(problem);
  Settings settings = read_settings(request, region->dimension());
  settings.guess = read_guess(request, region->dimension());
  const Probes probes = read_probes(request, *region);
  Outputs outputs(request, region, {.has_exact = problem.exact.has_value()}, report);

  const Result result = solve(problem, settings);

  report_result(report, result, settings.basis);
  if (!request.has("eps")) warn_of_default_eps(report, result);
  report_probes(report, probes, result);
  report.description = describe(problem, result);
  outputs.write(report, exact_solution(problem));
}

}  // namespace

Command solve_command() {
  return {"solve",
          "",
          "solves F(D2u, Du, u, x) - eps lap(lap u) = 0",
          {Group::setting, Group::problem, Group::method, Group::start, Group::results, Group::general},
          {"specvmm --case gauss --K 2.1 --eps 1e-3 --out u.csv",
           R"(specvmm --equation monge-ampere --f "1 + x*y" --g "x^2 + y^2" --domain 0:2,-1:1)",
           R"(specvmm --pde "max(uxx + uyy, 2*uxx + uyy/2) = 1" --tol 1e-4 --probe 0.5,0.5)",
           "specvmm --case test2 --eps 0 --tol 1e-12 --json"},
          run_solve};
}

}  // namespace specvmm::app
