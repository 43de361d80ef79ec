#include "cli/scan_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/suggest.hpp"
#include "cli/data_values.hpp"
#include "cli/problem_values.hpp"
#include "cli/scan_points.hpp"
#include "equations/model.hpp"
#include "io/journal.hpp"

namespace specvmm::cli {
namespace {

using studies::Scan;

std::string points_option(const Values& values) { return values.has("table") ? "table" : "vary"; }

bool is_varied(const Scan& scan, const std::string& name) {
  return std::ranges::count(scan.points.names, name) > 0;
}

Scan read_scan(const Values& values) {
  Scan scan;
  scan.points = read_points(values);
  scan.problem = read_problem(values, scan.points.names);
  scan.settings = read_settings(values, scan.problem.domain.size());
  if (values.has("fold")) {
    scan.fold = read_fold_search(values, "fold");
    if (is_varied(scan, scan.fold->parameter)) {
      throw InvalidInput(
          "fold", fmt::format("{} cannot be both varied and searched for its fold", scan.fold->parameter));
    }
    if (const auto start = missing_start(scan.problem_at(0), *scan.fold)) {
      studies::assign(scan.problem, scan.fold->parameter, *start);
    }
  } else if (values.has("range")) {
    throw InvalidInput("range", "needs --fold NAME");
  }
  return scan;
}

/// A point that the solver accepts. Errors name the scan's own options where those are at fault.
Problem valid_problem(const Scan& scan, const Values& values) {
  try {
    return scan.problem_at(studies::find_valid_point(scan));
  } catch (const InvalidInput& error) {
    const std::string& key = error.option();
    if (key == "param") throw InvalidInput("fold", error.reason());
    if (!is_varied(scan, key.starts_with(parameter_prefix) ? key.substr(parameter_prefix.size()) : key))
      throw;
    throw InvalidInput(points_option(values), error.reason());
  }
}

/// A name that nothing uses is a slip that would give the same row at every point.
void check_names_are_used(const Scan& scan, const equations::Model& model, const Values& values) {
  std::vector<std::string> others;
  for (const auto& [name, value] : model.parameters()) {
    if (!is_varied(scan, name)) others.push_back(name);
  }
  for (const std::string& name : scan.points.names) {
    if (std::ranges::count(model.warnings(), fmt::format("the parameter '{}' is not used", name)) > 0) {
      throw InvalidInput(points_option(values),
                         fmt::format("the problem does not use '{}'.{}", name, suggestion(name, others)));
    }
  }
}

bool box_varies(const Scan& scan, const equations::Model& model) {
  const auto in_box = [&](const std::string& name) { return model.box_uses(name); };
  return std::ranges::any_of(scan.points.names, in_box) || (scan.fold && in_box(scan.fold->parameter));
}

Fingerprint fingerprint_of(const Scan& scan, const Probes& probes, const Values& values) {
  Fingerprint print{{"--tol", fmt::format("{}", scan.settings.tol)},
                    {"--degree", fmt::format("{}", fmt::join(scan.settings.degree, ","))},
                    {"--basis", name_of(scan.settings.basis)}};
  for (const auto& [key, text] : fixed_problem(scan)) print["--" + key] = text;
  for (const std::vector<double>& probe : probes)
    print["--probe"] += fmt::format("({})", fmt::join(probe, ","));
  for (const std::string key : {"fold", "range", "grids", "grid", "fields"}) {
    print["--" + key] = fmt::format("{}", fmt::join(values.all(key), ","));
  }
  for (auto& [key, text] : print) {
    text = one_line(text);
    std::erase(text, ' ');
  }
  std::erase_if(print, [](const auto& entry) { return entry.second.empty(); });
  const studies::ScanPoints& points = scan.points;
  print["the list of points"] =
      fmt::format("{} of {} from {} to {} (checksum {:016x})", points.size(), fmt::join(points.names, ","),
                  fmt::join(points[0], ","), fmt::join(points[points.size() - 1], ","),
                  io::checksum(fmt::format("{}", fmt::join(points.values, ","))));
  return print;
}

}  // namespace

std::string ScanPlan::finish_point(std::size_t index, const studies::PointResult& result) const {
  grids.write(scan, index, result);
  return format.row(scan.points[index], result);
}

io::Texts fixed_problem(const Scan& scan) {
  io::Texts texts = io::problem_texts(scan.problem);
  for (const std::string& name : scan.points.names) texts.erase(name == "eps" ? name : "set " + name);
  return texts;
}

ScanPlan read_plan(const Values& values, Report& report) {
  Scan scan = read_scan(values);
  const Problem problem = valid_problem(scan, values);
  const equations::Model model(problem);
  check_names_are_used(scan, model, values);
  const Probes probes = box_varies(scan, model) ? read_free_probes(values, problem.domain.size())
                                                : read_probes(values, validate(problem));
  RowFormat format(scan, probes);
  ScanGrids grids(values, scan.points, problem, report);
  Fingerprint fingerprint = fingerprint_of(scan, probes, values);
  for (const auto& [name, function] : problem.functions) {
    fingerprint["the checksum of --data " + name] =
        fmt::format("{:016x}", data_checksum(function, model.box(model.parameters())));
  }
  return {std::move(scan), std::move(format), grids, std::move(fingerprint)};
}

}  // namespace specvmm::cli
