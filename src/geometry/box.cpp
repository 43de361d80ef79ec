#include "geometry/box.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::geometry {

bool contains(const Bounds& bounds, double x) {
  const auto [lower, upper] = bounds;
  const double slack = 1e-12 * (upper - lower) + 4e-16 * std::max(std::abs(lower), std::abs(upper));
  return x >= lower - slack && x <= upper + slack;
}

ChartTaylor Box::taylor(const Point& position) const {
  ChartTaylor chart{point(position)};
  for (int a = 0; a < dimension(); ++a) chart.first[a][a] = length(a) / 2;
  return chart;
}

Location Box::locate(const Point& point) const {
  Location found{{}, true};
  for (int a = 0; a < dimension(); ++a) {
    found.position[a] = std::clamp(position(sides_[a], point[a]), -1.0, 1.0);
    found.is_inside &= geometry::contains(sides_[a], point[a]);
  }
  return found;
}

std::array<Bounds, 3> Box::enclose(const std::array<Bounds, 3>& positions) const {
  std::array<Bounds, 3> cell{{{0, 0}, {0, 0}, {0, 0}}};
  for (int a = 0; a < dimension(); ++a)
    cell[a] = {coordinate(sides_[a], positions[a].lower), coordinate(sides_[a], positions[a].upper)};
  return cell;
}

void Box::place(std::size_t count, const std::array<double*, 3>& positions) const {
  for (int a = 0; a < dimension(); ++a) {
    const Bounds side = sides_[a];
    for (double& value : Span(positions[a], count)) value = coordinate(side, value);
  }
}

Coordinates Box::lines(Coordinates positions) const {
  for (int a = 0; a < dimension(); ++a) {
    for (double& value : positions[a]) value = coordinate(sides_[a], value);
  }
  return positions;
}

}  // namespace specvmm::geometry
