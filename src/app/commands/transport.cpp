#include <fmt/format.h>

#include <utility>

#include "app/commands.hpp"
#include "app/input/densities.hpp"
#include "app/input/problem.hpp"
#include "app/output/outputs.hpp"
#include "app/output/probes.hpp"
#include "app/output/summary.hpp"
#include "studies/transport/regions.hpp"

namespace specvmm::app {
namespace {

void report_map(Report& report, const TransportResult& result) {
  const auto if_solved = [&](double value) { return result.solution ? std::optional(value) : std::nullopt; };
  report.add({"cost", if_solved(result.cost)});
  report.add({"cost_error_estimate", result.cost_error_estimate});
  report.add({"inverse_error_estimate", result.inverse_error_estimate});
  report.add({"weighted_error_estimate", result.weighted_error_estimate});
  report.add({"floor", result.floor});
  report.add({"smooth", result.smooth});
  report.inverse = result.inverse;
  if (!result.solution) return;
  const bool shows_mean = result.weighted_error_estimate < result.error_estimate / 2;
  report.say(
      fmt::format("estimated error of the map {}{}", bound_text(result.error_estimate),
                  shows_mean ? ", and weighted by mass " + bound_text(result.weighted_error_estimate) : ""));
  report.say(
      fmt::format("the map stretches by {:.3g} to {:.3g}", result.min_eigenvalue, result.max_eigenvalue));
  report.say(fmt::format("cost = {}, the squared Wasserstein distance",
                         rounded(result.cost, result.cost_error_estimate)));
  if (result.floor > 0 || result.smooth > 0)
    report.say(fmt::format("for the densities with smooth = {}, floor = {}", result.smooth, result.floor));
}

void run_transport(const Request& request, Report& report) {
  const Transport problem = read_transport(request, report);
  const auto region = studies::regions_of(problem)[problem.is_inverse ? 1 : 0];
  const Settings settings = read_settings(request, region->dimension());
  const Probes probes = read_probes(request, *region);
  Outputs outputs(request, region, {.is_map = true}, report);

  const TransportResult result = transport(problem, settings);

  report_outcome(report, result, settings.basis);
  report_map(report, result);
  report.add({"periodic", problem.periodic});
  report_probes(report, probes, result, true);
  report.description = describe(problem, result);
  // Gridded values are known by their file, not by the name that they have in the problem.
  io::Texts& texts = report.description.problem;
  for (const char* key : {"source", "target"}) {
    if (request.has(key) && is_data(*request.find(key)))
      texts.erase(std::string(data_prefix) + std::exchange(texts[key], request.text(key)));
  }
  outputs.write(report, {});
}

}  // namespace

Command transport_command() {
  return {"transport",
          "",
          "finds the optimal map from one density to another",
          {Group::transport, Group::setting, Group::method, Group::results, Group::general},
          {R"(specvmm transport --source "1 + x*y" --target 1 --probe 0.5,0.25)",
           "specvmm transport --case bell --grid 61 --out mesh.csv",
           "specvmm transport --source 3 --target 7 --target-domain 1:3,0:1"},
          run_transport};
}

}  // namespace specvmm::app
