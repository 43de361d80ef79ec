#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "app/commands.hpp"
#include "app/scan/table.hpp"

namespace specvmm::app {
namespace {

/// From the best to the worst.
constexpr std::array row_outcomes{outcome::converged, outcome::no_solution, outcome::unresolved,
                                  outcome::failed, outcome::invalid};

double seconds_of(const ScanPlan& plan) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - plan.start).count();
}

/// How many rows have some property, and the first of them.
struct Tally {
  long count = 0;
  std::size_t first = 0;

  void add(std::size_t index) {
    if (count++ == 0) first = index;
  }
};

/// "failed at 2 of 10 points, first at K = 1: ...", with the cell of that row in `column`.
std::string tally_message(const Tally& tally, std::string_view property, std::string_view column,
                          const ScanPlan& plan, const ScanTable& table) {
  const ScanRequest& scan = plan.scan;
  std::vector<std::string> place;
  for (std::size_t k = 0; k < scan.names.size(); ++k) {
    place.push_back(fmt::format("{} = {}", scan.names[k], scan.points[tally.first][k]));
  }
  return fmt::format("{} at {} of {} points, first at {}: {}", property, tally.count, scan.points.size(),
                     fmt::join(place, ", "), plan.format.cell(table.rows()[tally.first], column));
}

/// Sets the outcome from the worst row, and returns the counts as text.
std::string report_counts(Report& report, const ScanPlan& plan, const ScanTable& table) {
  std::map<std::string, Tally> by_status;
  Tally warned;
  for (std::size_t index = 0; index < table.rows().size(); ++index) {
    by_status[plan.format.cell(table.rows()[index], "status")].add(index);
    if (!plan.format.cell(table.rows()[index], "warnings").empty()) warned.add(index);
  }
  if (warned.count > 0) report.warn(tally_message(warned, "warnings", "warnings", plan, table));
  report.conclude(outcome::converged);
  std::vector<std::string> counts;
  for (const Outcome& kind : row_outcomes) {
    std::string name(kind.status);
    const Tally tally = by_status[name];
    std::ranges::replace(name, '-', '_');
    report.add({name, tally.count});
    if (tally.count == 0) continue;
    counts.push_back(fmt::format("{} {}", tally.count, kind.status));
    const bool is_answer =
        kind.status == outcome::converged.status || kind.status == outcome::no_solution.status;
    if (!is_answer) report.conclude(kind, tally_message(tally, kind.status, "message", plan, table));
  }
  return fmt::format("{}", fmt::join(counts, ", "));
}

/// On the cores of this process alone.
void run_scan(const Request& request, Report& report) {
  const ScanPlan plan = read_plan(request, report);
  ScanTable table(request, plan);
  table.fill(0, [&](studies::RunQueue& /*queue*/) {
    request.progress({"scanning", static_cast<double>(table.finished()), {}, seconds_of(plan)}, "scanning");
  });
  report_scan(request, plan, table, 0, report);
}

}  // namespace

void report_scan(const Request& request, const ScanPlan& plan, const ScanTable& table, int other_jobs,
                 Report& report) {
  const double seconds = seconds_of(plan);
  report.add({"points", static_cast<long>(table.finished())});
  const std::string counts = report_counts(report, plan, table);
  report.add({"resumed", static_cast<long>(table.resumed())});
  report.add({"jobs", static_cast<long>(plan.scan.jobs) + other_jobs});
  report.add({"seconds", seconds});
  report.description = {"scan", fixed_problem(plan.scan), {}};
  if (plan.scan.fold) report.description.result["critical_parameter"] = plan.scan.fold->parameter;
  table.draw(report.description);
  report.add({"files", request.texts("out")});
  if (request.takes_results || request.has("json")) {
    io::Table records;
    for (const std::string& row : table.rows()) records.push_back(plan.format.record(row));
    report.add({"rows", std::move(records)});
  }
  if (table.path().empty()) return;
  report.say(fmt::format("{}; {:.3f} s", counts, seconds));
  report.say(fmt::format("wrote {} ({} rows{})", table.path(), table.finished(),
                         table.resumed() > 0 ? fmt::format(", {} from before", table.resumed()) : ""));
}

Command scan_command() {
  return {"scan",
          "",
          "solves, or finds a fold, at many values of the parameters",
          {Group::scan, Group::of_fold, Group::search, Group::setting, Group::problem, Group::method,
           Group::results, Group::general},
          {"specvmm scan --case gauss --vary K=0.1:2.2:0.1 --probe 0,0 --out scan.csv",
           "specvmm scan --case gauss --fold K --vary eps=log:1e-2:1e-5:7 --out kstar.csv",
           "mpirun -n 8 specvmm scan --case gauss --table points.csv --out scan.csv --resume"},
          run_scan};
}

}  // namespace specvmm::app
