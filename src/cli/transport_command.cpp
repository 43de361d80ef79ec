#include <fmt/format.h>

#include <utility>

#include "cli/commands.hpp"
#include "cli/host.hpp"
#include "cli/outputs.hpp"
#include "cli/probes.hpp"
#include "cli/problem_values.hpp"
#include "cli/progress.hpp"
#include "cli/result_report.hpp"
#include "cli/transport_values.hpp"

namespace specvmm::cli {
namespace {

void report_map(Report& report, const TransportResult& result) {
  const auto if_solved = [&](double value) { return result.solution ? std::optional(value) : std::nullopt; };
  report.add({"cost", if_solved(result.cost)});
  report.add({"cost_error_estimate", result.cost_error_estimate});
  report.add({"inverse_error_estimate", result.inverse_error_estimate});
  report.add({"floor", result.floor});
  report.add({"smooth", result.smooth});
  if (Host* host = Host::current()) host->inverse = result.inverse;
  if (!result.solution) return;
  report.say(fmt::format("the map's error is at most {}", bound_text(result.error_estimate)));
  report.say(
      fmt::format("the map stretches by {:.3g} to {:.3g}", result.min_eigenvalue, result.max_eigenvalue));
  report.say(fmt::format("cost = {}, the squared Wasserstein distance",
                         rounded(result.cost, result.cost_error_estimate)));
  if (result.floor > 0 || result.smooth > 0)
    report.say(fmt::format("for the densities with smooth = {}, floor = {}", result.smooth, result.floor));
}

void run_transport(const Request& request, Report& report) {
  const Values& values = request.values;
  const Transport problem = read_transport(values, report);
  const std::vector<Bounds> box = validate(problem)[problem.is_inverse ? 1 : 0];
  Settings settings = read_settings(values, box.size());
  const Probes probes = read_probes(values, box);
  Outputs outputs(with_map_fields(values), box, {}, report);

  ProgressLine line(values.has("quiet"));
  settings.progress = [&](const Progress& progress) { line.show(progress); };
  const TransportResult result = transport(problem, settings);

  report_outcome(report, result, settings.basis);
  report_map(report, result);
  report_probes(report, probes, result.solution, result.error_estimate, true);
  io::Description description = io::describe(problem, result);
  for (const char* key : {"source", "target"}) {
    const std::string* text = values.find(key);
    if (text == nullptr || !is_data_path(*text)) continue;
    description.problem.erase(std::string(data_prefix) + std::exchange(description.problem[key], *text));
  }
  outputs.describe(description);
  outputs.write(result.solution, report);
}

}  // namespace

Command transport_command() {
  return {"transport",
          "",
          "finds the optimal map from one density on a box to another",
          {Group::transport, Group::setting, Group::method, Group::results, Group::general},
          {R"(specvmm transport --source "1 + x*y" --target 1 --probe 0.5,0.25)",
           "specvmm transport --case bell --grid 61 --out mesh.csv",
           "specvmm transport --source 3 --target 7 --target-domain 1:3,0:1"},
          run_transport};
}

}  // namespace specvmm::cli
