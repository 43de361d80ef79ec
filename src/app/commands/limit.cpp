#include <fmt/format.h>

#include <cmath>

#include "app/commands.hpp"
#include "app/input/problem.hpp"
#include "app/output/outputs.hpp"
#include "app/output/probes.hpp"
#include "app/output/summary.hpp"
#include "equations/model.hpp"
#include "studies/scan/scan.hpp"

namespace specvmm::app {
namespace {

io::Table convergence_table(const std::vector<LimitRow>& history, bool is_fold, bool has_exact) {
  using Column = std::pair<std::string, double Norms::*>;
  std::vector<Column> norms{{"l2", &Norms::l2}, {"h1", &Norms::h1}, {"h2", &Norms::h2}, {"max", &Norms::max}};
  if (is_fold) norms = {{"critical", &Norms::max}};
  io::Table table;
  for (const LimitRow& step : history) {
    io::Record& row = table.emplace_back(io::Record{{"eps", step.eps},
                                                    {"form", io::name_of(step.form)},
                                                    {"degree", step.degree},
                                                    {"error_estimate", io::if_finite(step.error_estimate)}});
    if (is_fold) row.push_back({"critical", io::if_finite(step.critical)});
    for (const auto& [name, norm] : norms) {
      row.push_back(
          {name + (has_exact && !is_fold ? "_error" : "_difference"), io::if_finite(step.norms.*norm)});
      row.push_back({name + "_rate", io::if_finite(step.rates.*norm)});
    }
  }
  return table;
}

void run_limit(const Request& request, Report& report) {
  Problem problem = read_problem(request);
  if (request.has("concave")) problem.eps = -std::max(std::abs(problem.eps), 1e-3);
  LimitRequest wanted{read_fold_search(request, "fold", problem)};
  if (!wanted.fold && request.has("range")) throw InvalidInput("range", "needs --fold");
  const auto region = equations::region_of(problem);
  const Settings settings = read_settings(request, region->dimension());
  const Probes probes = read_probes(
      request, *region, wanted.fold && equations::Model(problem).domain_uses(wanted.fold->parameter));
  const bool has_exact = problem.exact.has_value();
  Outputs outputs(request, region, {.has_exact = has_exact, .table = "history"}, report);
  wanted.history = outputs.needs_table();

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
  report_probes(report, probes, result);
  report.description = describe(problem, result);
  outputs.write_table(report, convergence_table(result.history, wanted.fold.has_value(), has_exact),
                      "values of eps", true);
  outputs.write(report, exact_solution(result.solution ? studies::solved_problem(problem, result) : problem));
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

}  // namespace specvmm::app
