#include "app/scan/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include "app/input/data.hpp"
#include "app/input/problem.hpp"
#include "app/scan/points.hpp"
#include "equations/model.hpp"
#include "io/text/journal.hpp"

namespace specvmm::app {
namespace {

using studies::Scan;

constexpr int most_jobs = 1024;

Scan read_scan(const Request& request, ScanRequest points) {
  Scan scan{std::move(points), {}, {}};
  scan.problem = read_problem(request, scan.names);
  scan.settings = read_settings(request, scan.problem.domain.size());
  if (const Value* jobs = request.find("jobs")) scan.jobs = jobs->integer(0, most_jobs);
  Problem first = scan.problem_at(0);
  scan.fold = read_fold_search(request, "fold", first);
  if (!scan.fold && request.has("range")) throw InvalidInput("range", "needs --fold NAME");
  // The search may have been given a start.
  if (scan.fold && first.parameters.contains(scan.fold->parameter))
    scan.problem.parameters.insert(*first.parameters.find(scan.fold->parameter));
  return scan;
}

/// The problem at a point that the solver accepts.
Problem valid_problem(const Scan& scan, const Request& request) {
  try {
    return studies::check_scan(scan);
  } catch (const InvalidInput& error) {
    if (error.option() == "vary" && request.has("table")) throw InvalidInput("table", error.reason());
    throw;
  }
}

Fingerprint fingerprint_of(const Scan& scan, const Probes& probes, const Request& request) {
  Fingerprint print{{"--tol", fmt::format("{}", scan.settings.tol)},
                    {"--degree", fmt::format("{}", fmt::join(scan.settings.degree, ","))},
                    {"--basis", io::name_of(scan.settings.basis)}};
  for (const auto& [key, text] : fixed_problem(scan)) print["--" + key] = text;
  for (const std::vector<double>& probe : probes)
    print["--probe"] += fmt::format("({})", fmt::join(probe, ","));
  for (const std::string key : {"fold", "grids", "grid", "fields"})
    print["--" + key] = fmt::format("{}", fmt::join(request.texts(key), ","));
  if (const Value* range = request.find("range")) print["--range"] = range->text(':');
  for (auto& [key, text] : print) {
    text = one_line(text);
    std::erase(text, ' ');
  }
  std::erase_if(print, [](const auto& entry) { return entry.second.empty(); });
  std::vector<std::string> points;
  for (const std::vector<double>& point : scan.points)
    points.push_back(fmt::format("{}", fmt::join(point, ",")));
  print["the list of points"] =
      fmt::format("{} of {} from {} to {} (checksum {:016x})", points.size(), fmt::join(scan.names, ","),
                  points.front(), points.back(), io::checksum(fmt::format("{}", fmt::join(points, ","))));
  return print;
}

}  // namespace

io::Texts fixed_problem(const Scan& scan) {
  io::Texts texts = io::problem_texts(scan.problem);
  for (const std::string& name : scan.names) texts.erase(name == "eps" ? name : "set " + name);
  return texts;
}

ScanPlan read_plan(const Request& request, Report& report, int processes, int local_processes) {
  const auto start = std::chrono::steady_clock::now();
  ScanPoints points = read_points(request, report);
  Scan scan = read_scan(request, std::move(points.request));
  const Problem problem = valid_problem(scan, request);
  const equations::Model model(problem);
  const auto region = model.region(model.parameters());
  std::vector<std::string> moving = scan.names;
  if (scan.fold) moving.push_back(scan.fold->parameter);
  const auto moves_box = std::bind_front(&equations::Model::domain_uses, model);
  const Probes probes = read_probes(request, *region, std::ranges::any_of(moving, moves_box));
  RowFormat format(scan, probes, points.labels.names);
  ScanGrids grids(request, scan, points.labels, report);
  Fingerprint fingerprint = fingerprint_of(scan, probes, request);
  for (const auto& [name, function] : problem.functions)
    fingerprint["the checksum of --data " + name] = fmt::format("{:016x}", data_checksum(function, *region));
  if (const Labels& labels = points.labels; !labels.names.empty()) {
    std::string text = io::csv_line(labels.names);
    for (const io::Cells& row : labels.rows) text += io::csv_line(row);
    fingerprint["the checksum of the labels"] = fmt::format("{:016x}", io::checksum(text));
  }
  scan.processes = processes;
  scan.local_processes = local_processes;
  for (std::string& warning : studies::share_cores(scan)) report.warn(std::move(warning));
  return {std::move(scan),  std::move(points.labels), std::move(format),
          std::move(grids), std::move(fingerprint),   start};
}

}  // namespace specvmm::app
