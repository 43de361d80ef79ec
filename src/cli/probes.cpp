#include "cli/probes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "cli/result_report.hpp"
#include "cli/text.hpp"

namespace specvmm::cli {
namespace {

std::vector<double> to_point(const std::string& text, const std::vector<Bounds>& box) {
  const std::vector<std::string> pieces = split(text, ',');
  if (pieces.size() != box.size()) {
    throw InvalidInput("probe", fmt::format("'{}' needs {} coordinates, as {}", text, box.size(),
                                            box.size() == 2 ? "x,y" : "x,y,z"));
  }
  std::vector<double> point;
  for (std::size_t axis = 0; axis < box.size(); ++axis) {
    const auto [lower, upper] = box[axis];
    const double value = to_number(pieces[axis], "probe");
    // A bound and a probe that are equal on paper, as 0.7 + 0.1 and 0.8 are, may differ by rounding.
    const double slack =
        4 * std::numeric_limits<double>::epsilon() * std::max(std::abs(lower), std::abs(upper));
    if (value < lower - slack || value > upper + slack) {
      throw InvalidInput("probe", fmt::format("{} is outside the box, where {} runs from {} to {}", text,
                                              "xyz"[axis], lower, upper));
    }
    point.push_back(std::clamp(value, lower, upper));
  }
  return point;
}

}  // namespace

Probes read_probes(const Values& values, const std::vector<Bounds>& box) {
  Probes probes;
  for (const std::string& text : values.all("probe")) probes.push_back(to_point(text, box));
  return probes;
}

void report_probes(Report& report, const Probes& probes, const std::optional<Solution>& solution,
                   double error) {
  std::vector<Record> records;
  if (solution) {
    for (const std::vector<double>& point : probes) {
      const double u = (*solution)(point);
      records.push_back({{"x", point}, {"u", u}, {"gradient", solution->gradient(point)}});
      report.say(fmt::format("u({}) = {}", fmt::join(point, ", "), rounded(u, error)));
    }
  }
  report.add({"probes", records});
}

}  // namespace specvmm::cli
