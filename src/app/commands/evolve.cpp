#include <fmt/format.h>

#include <algorithm>

#include "app/commands.hpp"
#include "app/input/problem.hpp"
#include "app/output/outputs.hpp"
#include "app/output/pictures.hpp"
#include "app/output/probes.hpp"
#include "app/output/summary.hpp"
#include "equations/model.hpp"

namespace specvmm::app {
namespace {

io::Table time_table(const std::vector<HistoryRow>& history, const Probes& probes) {
  io::Table table;
  for (const HistoryRow& step : history) {
    io::Record& row = table.emplace_back(io::Record{{"t", step.t},
                                                    {"min_u", step.min_u},
                                                    {"max_u", step.max_u},
                                                    {"l2_norm", step.l2_norm},
                                                    {"max_rate", step.max_rate}});
    for (std::size_t k = 0; k < probes.size(); ++k) row.push_back({probe_column(probes[k]), step.probes[k]});
  }
  return table;
}

/// The snapshots and the last state. The steady state stands in for the snapshots that come after it.
std::optional<Saved> series_of(const EvolveResult& result, const Evolution& evolution,
                               const Description& description) {
  std::vector<Snapshot> series = result.snapshots;
  const bool ends_early = result.solution && std::ranges::max(evolution.times) > result.time;
  if (ends_early && (series.empty() || series.back().t < result.time))
    series.push_back({result.time, *result.solution});
  if (series.empty()) return std::nullopt;
  return Saved{result.solution.value_or(series.back().solution), description, series};
}

/// For an animation that has no --times: even ones, which fall on the steps if those are fixed.
std::vector<double> frame_times(const Request& request, const Evolution& evolution) {
  constexpr double gaps = 40;
  if (!evolution.times.empty() || !evolution.end_time ||
      std::ranges::none_of(request.texts("out"), is_animation))
    return {};
  const double end = *evolution.end_time;
  const double gap = evolution.dt ? *evolution.dt * std::ceil(end / gaps / *evolution.dt - 1e-9) : end / gaps;
  std::vector<double> times;
  for (int k = 0; k * gap < end * (1 - 1e-9); ++k) times.push_back(k * gap);
  times.push_back(end);
  return times;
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
  Problem problem = read_problem(request);
  Evolution evolution = read_evolution(request, problem);
  validate(problem, evolution);
  const auto region = equations::region_of(problem, true);
  Settings settings = read_settings(request, region->dimension());
  evolution.probes = read_probes(request, *region);
  const std::vector<double> frames = frame_times(request, evolution);
  Outputs outputs(request, region,
                  {.has_exact = problem.exact.has_value(),
                   .snapshots = evolution.times.size(),
                   .table = "history",
                   .frames = frames.size()},
                  report);
  if (!frames.empty()) evolution.times = frames;
  if (request.has("times") && !request.has("out") && !request.takes_results)
    report.warn("--times writes no snapshots without --out");
  const std::string end = evolution.end_time ? fmt::format(" of {:g}", *evolution.end_time) : "";
  settings.progress = [&](const Progress& now) {
    request.progress(now, fmt::format("t = {:.4g}{}, degree {}", now.value, end, sizes_text(now.degree)));
  };

  const EvolveResult result = evolve(problem, evolution, settings);

  report_result(report, result, settings.basis);
  report_time(report, result);
  report_probes(report, evolution.probes, result);
  report.snapshots = result.snapshots;
  report.description = describe(problem, evolution, result);
  // A saved solution is known by its file, not by the name that it has in the problem.
  report.description.problem["initial"] = request.text("initial");
  if (evolution.initial.text() != request.text("initial"))
    report.description.problem.erase("data " + evolution.initial.text());
  outputs.write_table(report, time_table(result.history, evolution.probes), "rows", false);
  if (!frames.empty()) outputs.use_frames(series_of(result, evolution, report.description));
  if (!request.has("times")) return outputs.write(report, exact_solution(problem, true));
  outputs.write(report, series_of(result, evolution, report.description), exact_solution(problem, true));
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

}  // namespace specvmm::app
