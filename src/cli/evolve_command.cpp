#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/host.hpp"
#include "cli/outputs.hpp"
#include "cli/probes.hpp"
#include "cli/problem_values.hpp"
#include "cli/progress.hpp"
#include "cli/result_report.hpp"
#include "cli/saved_values.hpp"
#include "io/table.hpp"

namespace specvmm::cli {
namespace {

std::string time_table(const std::vector<HistoryRow>& history, const Probes& probes) {
  io::Cells header{"t", "min_u", "max_u", "l2_norm", "max_rate"};
  for (const std::vector<double>& probe : probes) header.push_back(probe_column(probe));
  std::string text = io::csv_line(header);
  for (const HistoryRow& row : history) {
    io::Cells cells;
    for (const double value : {row.t, row.min_u, row.max_u, row.l2_norm, row.max_rate})
      cells.push_back(fmt::format("{}", value));
    for (const double value : row.probes) cells.push_back(fmt::format("{}", value));
    text += io::csv_line(cells);
  }
  return text;
}

/// The snapshots. The steady state stands in for those that come after it.
std::vector<io::Frame> series_of(const EvolveResult& result, const Evolution& evolution,
                                 const equations::Model& model) {
  std::vector<io::Frame> series;
  for (const Snapshot& snapshot : result.snapshots)
    series.push_back({snapshot.t, snapshot.solution, exact_solution(model, snapshot.t)});
  const bool ends_early = result.solution && std::ranges::max(evolution.times) > result.time;
  if (ends_early && (series.empty() || series.back().t < result.time))
    series.push_back({result.time, *result.solution, exact_solution(model, result.time)});
  return series;
}

void report_time(Report& report, const EvolveResult& result) {
  report.add({"time", result.time});
  report.add({"time_error", result.time_error});
  report.add({"space_error", result.space_error});
  report.add({"time_steps", result.time_steps});
  report.add({"steady", result.is_steady});
  if (!result.solution) return report.say(fmt::format("stopped at t = {:.6g}", result.time));
  report.say(fmt::format("{} t = {:.6g} after {} steps; error {} in time and {} in space",
                         result.is_steady ? "steady at" : "reached", result.time, result.time_steps,
                         bound_text(result.time_error), bound_text(result.space_error)));
}

void run_evolve(const Request& request, Report& report) {
  const Values& values = request.values;
  Problem problem = read_problem(values);
  Evolution evolution = read_evolution(values);
  load_initial(problem, evolution);
  const std::vector<Bounds> box = validate(problem, evolution);
  Settings settings = read_settings(values, box.size());
  evolution.probes = read_probes(values, box);
  const equations::Model model(problem, true, evolution.initial);
  Outputs outputs(values, box, exact_solution(model, 0), report, evolution.times.size());
  const std::string* history_path = values.find("history");
  if (history_path != nullptr) outputs.check_table_beside(*history_path, "history");
  Host* host = Host::current();
  if (values.has("times") && !values.has("out") && host == nullptr)
    report.warn("--times writes no snapshots without --out");

  ProgressLine line(values.has("quiet"));
  settings.progress = [&](const Progress& progress) { line.show_time(progress, evolution.end_time); };
  const EvolveResult result = evolve(problem, evolution, settings);

  report_result(report, result, settings.basis);
  report_time(report, result);
  if (host != nullptr) host->snapshots = result.snapshots;
  report_probes(report, evolution.probes, result.solution, result.error_estimate);
  io::Description description = io::describe(problem, evolution, result);
  // A saved solution is known by its file, not by the name that it has in the problem.
  description.problem["initial"] = *values.find("initial");
  if (evolution.initial.text() != *values.find("initial"))
    description.problem.erase("data " + evolution.initial.text());
  outputs.describe(description);
  std::vector<std::string> written;
  if (history_path != nullptr && !result.history.empty()) {
    outputs.write_table(*history_path, time_table(result.history, evolution.probes));
    written.push_back(*history_path);
    report.say(fmt::format("wrote {} ({} rows)", *history_path, result.history.size()));
  }
  if (!evolution.times.empty())
    return outputs.write(series_of(result, evolution, model), result.solution, report, written);
  outputs.move_to(box, exact_solution(model, result.time));
  outputs.write(result.solution, report, written);
}

}  // namespace

Command evolve_command() {
  return {"evolve",
          "",
          "solves u_t = F(D2u, Du, u, x, t) - eps lap(lap u) from t = 0",
          {Group::evolution, Group::history, Group::setting, Group::problem, Group::method, Group::results,
           Group::general},
          {"specvmm evolve --case gauss-flow --times 0:0.5:0.1 --out u.csv",
           "specvmm evolve --equation monge-ampere --f 1 --g r^2 --initial r^2 --until-steady",
           "specvmm evolve --case parabolic --scheme crank-nicolson --dt 0.01 --history h.csv"},
          run_evolve};
}

}  // namespace specvmm::cli
