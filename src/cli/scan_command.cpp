#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <thread>

#include "base/parallel.hpp"
#include "cli/commands.hpp"
#include "cli/ranks.hpp"
#include "cli/scan_loop.hpp"
#include "cli/text.hpp"
#include "studies/scan_schedule.hpp"

namespace specvmm::cli {
namespace {

constexpr int most_jobs = 1024;

/// From the best to the worst.
constexpr std::array row_outcomes{outcome::converged, outcome::no_solution, outcome::unresolved,
                                  outcome::failed, outcome::invalid};

/// This process's share of the machine's cores.
int own_cores() {
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / ranks().world().local_size;
  return std::clamp(share, 1, available_cores());
}

/// Returns the number of jobs, and sets the threads that each may use.
int share_cores(const Values& values, studies::Scan& scan, Report& report) {
  const std::string* text = values.find("jobs");
  const int asked = text != nullptr ? to_integer(*text, "jobs", 0, most_jobs) : 0;
  const int wanted = std::min(asked > 0 ? asked : own_cores(), static_cast<int>(scan.points.size()));
  const int jobs = studies::jobs_that_fit(scan, wanted, ranks().world().local_size);
  if (jobs < wanted)
    report.warn(fmt::format("at this degree the memory allows {} of the {} jobs", jobs, wanted));
  int& threads = scan.settings.threads;
  if (jobs > 1 && threads > 1) report.warn("--threads has no effect without --jobs 1");
  if (threads == 0 && ranks().world().size > 1) threads = own_cores();
  if (jobs > 1) threads = 1;
  return jobs;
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
  const studies::ScanPoints& points = plan.scan.points;
  std::vector<std::string> place;
  for (std::size_t k = 0; k < points.names.size(); ++k) {
    place.push_back(fmt::format("{} = {}", points.names[k], points[tally.first][k]));
  }
  return fmt::format("{} at {} of {} points, first at {}: {}", property, tally.count, points.size(),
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

void report_rows(Report& report, const ScanPlan& plan, const ScanTable& table) {
  std::vector<Record> records;
  for (const std::string& row : table.rows()) records.push_back(plan.format.record(row));
  report.add({"rows", std::move(records)});
}

void run_scan(const Request& request, Report& report) {
  const auto start = std::chrono::steady_clock::now();
  const Values& values = request.values;
  ScanPlan plan = read_plan(values, report);
  const int jobs = share_cores(values, plan.scan, report);
  if (ranks().world().rank > 0) return serve_scan(plan, jobs);

  const int other_jobs = gather_ranks(plan);
  ScanTable table(values, plan);
  const std::size_t resumed = table.finished();
  lead_scan(plan, table, jobs, other_jobs, values.has("quiet"));

  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  report.add({"points", static_cast<long>(table.finished())});
  const std::string counts = report_counts(report, plan, table);
  report.add({"resumed", static_cast<long>(resumed)});
  report.add({"jobs", static_cast<long>(jobs) + other_jobs});
  report.add({"seconds", seconds});
  table.draw();
  report.add({"files", values.all("out")});
  if (values.has("json")) report_rows(report, plan, table);
  if (table.path().empty()) return;
  report.say(fmt::format("{}; {:.3f} s", counts, seconds));
  report.say(fmt::format("wrote {} ({} rows{})", table.path(), table.finished(),
                         resumed > 0 ? fmt::format(", {} from before", resumed) : ""));
}

}  // namespace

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

}  // namespace specvmm::cli
