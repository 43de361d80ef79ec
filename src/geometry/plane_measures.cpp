#include "geometry/plane_measures.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace specvmm::geometry {

// Of a polygon that is inscribed in it, by triangles from the centre.
Moments moments_of(const Region& region) {
  const Point centre = region.point({});
  std::vector<Point> corners{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
  if (region.is_curved()) corners.assign(128, {1});
  for (std::size_t k = 0; k < corners.size(); ++k) {
    if (region.is_curved())
      corners[k][1] = 2.0 * static_cast<double>(k) / static_cast<double>(corners.size()) - 1;
    corners[k] = region.point(corners[k]);
    for (const int a : {0, 1}) corners[k][a] -= centre[a];
  }
  Moments sums;
  double area = 0;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    const Point& p = corners[k];
    const Point& q = corners[(k + 1) % corners.size()];
    const double own = (p[0] * q[1] - p[1] * q[0]) / 2;
    area += own;
    for (const int a : {0, 1}) {
      sums.mean[a] += own * (p[a] + q[a]) / 3;
      for (int b = a; b < 2; ++b)
        sums.covariance[a + b] += own * (p[a] * p[b] + q[a] * q[b] + (p[a] + q[a]) * (p[b] + q[b])) / 12;
    }
  }
  Moments moments;
  for (const int a : {0, 1}) {
    moments.mean[a] = centre[a] + sums.mean[a] / area;
    for (int b = a; b < 2; ++b)
      moments.covariance[a + b] = (sums.covariance[a + b] - sums.mean[a] * sums.mean[b] / area) / area;
  }
  return moments;
}

// Newton's method finds where the ray from the centre meets the boundary. The gauge is linear along it.
Gauge gauge_at(const Region& region, const Point& point) {
  const Point centre = region.point({});
  const std::complex ray(point[0] - centre[0], point[1] - centre[1]);
  if (!std::isnormal(std::abs(ray))) return {std::abs(ray)};
  double angle = region.locate(point).position[1];
  std::complex<double> tangent;
  std::complex<double> reach;
  for (int step = 0; step < 60; ++step) {
    const ChartTaylor chart = region.taylor({1, angle, 0});
    reach = {chart.point[0] - centre[0], chart.point[1] - centre[1]};
    tangent = {chart.first[1][0], chart.first[1][1]};
    const double move = std::arg(ray / reach) / (tangent / reach).imag();
    if (std::abs(move) < 1e-10) break;
    angle = std::remainder(angle + std::clamp(move, -0.1, 0.1), 2);
  }
  const double support = reach.real() * tangent.imag() - reach.imag() * tangent.real();
  const Point slope{tangent.imag() / support, -tangent.real() / support, 0};
  return {slope[0] * ray.real() + slope[1] * ray.imag(), slope};
}

}  // namespace specvmm::geometry
