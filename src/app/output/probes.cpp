#include "app/output/probes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

#include <cmath>
#include "app/output/summary.hpp"
#include "geometry/box.hpp"
#include "studies/solution_access.hpp"

namespace specvmm::app {
namespace {

using geometry::contains;

std::optional<std::vector<double>> within(std::vector<double> point, const Solution& solution) {
  if (!solution.contains(point)) return std::nullopt;
  const std::vector<Bounds> box = solution.domain();
  for (std::size_t axis = 0; axis < box.size(); ++axis)
    point[axis] = std::clamp(point[axis], box[axis].lower, box[axis].upper);
  return point;
}

std::vector<double> to_point(const Value& probe, const std::vector<Bounds>& box) {
  const Value::List coordinates = probe.items(',');
  if (coordinates.size() != box.size()) {
    probe.refuse(fmt::format("'{}' needs {} coordinate{}, as {}", probe.text(), box.size(),
                             box.size() == 1 ? "" : "s", std::string("x,y,z", 2 * box.size() - 1)));
  }
  std::vector<double> point;
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    const auto [lower, upper] = box[axis];
    const double value = coordinates[axis].number();
    if (!contains(box[axis], value)) {
      probe.refuse(fmt::format("{} is outside the box, where {} runs from {} to {}", probe.text(),
                               "xyz"[axis], lower, upper));
    }
    point.push_back(std::clamp(value, lower, upper));
  }
  return point;
}

}  // namespace

Probes read_probes(const Request& request, const geometry::Region& region, bool region_moves) {
  std::vector<Bounds> box = region.bounds();
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (region_moves) box.assign(box.size(), {-infinity, infinity});
  Probes probes;
  for (const Value& probe : request.all("probe")) {
    // In 1-D a list of numbers is so many points.
    const bool is_several = box.size() == 1 && probe.as<Value::List>() != nullptr;
    for (const Value& point : is_several ? probe.items(',') : Value::List{probe}) {
      if (region.is_curved() && !region_moves && point.items(',').size() == box.size() &&
          !region.contains(point.numbers()))
        point.refuse(fmt::format("{} is outside the domain", point.text()));
      probes.push_back(to_point(point, box));
    }
  }
  return probes;
}

std::optional<double> value_at(const Solution& solution, const std::vector<double>& point) {
  const auto inside = within(point, solution);
  return inside ? std::optional(solution(*inside)) : std::nullopt;
}

std::string probe_column(const std::vector<double>& point) {
  return fmt::format("u({})", fmt::join(point, " "));
}

void report_probes(Report& report, const Probes& probes, const Result& result, bool is_map) {
  io::Table records;
  if (const std::optional<Solution>& solution = report.solution) {
    for (const std::vector<double>& point : probes) {
      const auto inside = within(point, *solution);
      if (!inside) {
        records.push_back({{"x", point},
                           {"u", std::nullopt},
                           {"gradient", std::nullopt},
                           {"error_estimate", std::nullopt}});
        report.warn(fmt::format("the probe {} is outside the solution's {}", fmt::join(point, ","),
                                SolutionAccess::region(*solution)->is_curved() ? "domain" : "box"));
        continue;
      }
      const double u = (*solution)(*inside);
      const std::vector<double> gradient = solution->gradient(*inside);
      const double error = result.inner_errors.empty() ? result.error_estimate : result.error_at(*inside);
      const bool has_estimate = std::isfinite(error) && !result.critical;
      records.push_back({{"x", point},
                         {"u", u},
                         {"gradient", gradient},
                         {"error_estimate", has_estimate ? std::optional(error) : std::nullopt}});
      std::vector<std::string> image;
      for (const double x : gradient) image.push_back(rounded(x, error));
      report.say(is_map ? fmt::format("({}) maps to ({})", fmt::join(point, ", "), fmt::join(image, ", "))
                        : fmt::format("u({}) = {}{}", fmt::join(point, ", "), rounded(u, error),
                                      error < result.error_estimate / 3
                                          ? ", estimated error " + bound_text(error)
                                          : ""));
    }
  }
  report.add({"probes", records});
}

}  // namespace specvmm::app
