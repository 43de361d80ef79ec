#include "spectral/axis_map.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::spectral {
namespace {

double raised(double x, int exponent) {
  double product = 1;
  for (int k = 0; k < exponent; ++k) product *= x;
  return product;
}

double binomial(int n, int k) {
  double product = 1;
  for (int j = 1; j <= k; ++j) product = product * (n - k + j) / j;
  return product;
}

/// A graded map as seen from one end, on [0, 1]: the regularised incomplete beta function.
struct FromEnd {
  int near;
  int far;

  [[nodiscard]] double value(double x) const {
    const int n = near + far - 1;
    double sum = 0;
    for (int j = near; j <= n; ++j) sum += binomial(n, j) * raised(x, j) * raised(1 - x, n - j);
    return sum;
  }
  [[nodiscard]] double leading() const { return binomial(near + far - 1, near); }
  [[nodiscard]] double slope(double x) const {
    return near * leading() * raised(x, near - 1) * raised(1 - x, far - 1);
  }
  /// For y up to ½. On logarithmic scales the function is concave, so Newton's method rises to the root.
  [[nodiscard]] double inverse(double y) const {
    double x = std::pow(y / leading(), 1.0 / near);
    for (int step = 0; step < 50; ++step) {
      const double here = value(x);
      const double change = std::log(y / here) * here / (x * slope(x));
      x *= std::exp(change);
      if (change < 1e-9) break;
    }
    return x;
  }
};

/// The a and b of a focused map.
struct Angles {
  explicit Angles(const AxisMap& map)
      : Angles(std::asinh((-1 - map.focus) / map.width), std::asinh((1 - map.focus) / map.width)) {}
  Angles(double lower, double upper) : a((upper - lower) / 2), b((upper + lower) / 2) {}
  [[nodiscard]] double at(double t) const { return a * t + b; }

  double a;
  double b;
};

FromEnd from_end(const AxisMap& map, int end) { return {map.power[end], map.power[1 - end]}; }

}  // namespace

double AxisMap::position(double t) const {
  if (width > 0) return std::abs(t) == 1 ? t : focus + width * std::sinh(Angles(*this).at(t));
  if (!is_graded()) return q == 0 ? t : std::sin(q * t) / std::sin(q);
  const double below = from_end(*this, 0).value((1 + t) / 2);
  const double above = from_end(*this, 1).value((1 - t) / 2);
  return below < above ? 2 * below - 1 : 1 - 2 * above;
}

void AxisMap::positions(std::span<const double> t, double* s) const {
  if (q == 0) {
    for (const double value : t) *s++ = is_graded() || width > 0 ? position(value) : value;
    return;
  }
  const double end = std::sin(q);
  for (const double value : t) *s++ = std::sin(q * value) / end;
}

double AxisMap::slope(double t) const {
  if (width > 0) return width * Angles(*this).a * std::cosh(Angles(*this).at(t));
  if (is_graded()) return from_end(*this, t < 0 ? 0 : 1).slope((1 - std::abs(t)) / 2);
  return q == 0 ? 1 : q * std::cos(q * t) / std::sin(q);
}

double AxisMap::bend(double t) const {
  if (width > 0) return Angles(*this).a * std::tanh(Angles(*this).at(t));
  if (!is_graded()) return -q * std::tan(q * t);
  return (power[0] > 1 ? (power[0] - 1) / (1 + t) : 0) - (power[1] > 1 ? (power[1] - 1) / (1 - t) : 0);
}

double AxisMap::variable(double s) const {
  if (*this == AxisMap{} || std::abs(s) >= 1) return std::clamp(s, -1.0, 1.0);
  if (width > 0) return (std::asinh((s - focus) / width) - Angles(*this).b) / Angles(*this).a;
  if (!is_graded()) return std::asin(s * std::sin(q)) / q;
  return s < 0 ? 2 * from_end(*this, 0).inverse((1 + s) / 2) - 1
               : 1 - 2 * from_end(*this, 1).inverse((1 - s) / 2);
}

double AxisMap::clearance(double t) const {
  return (power[0] > 1 ? 2 * from_end(*this, 0).value((1 + t) / 2) : 1) *
         (power[1] > 1 ? 2 * from_end(*this, 1).value((1 - t) / 2) : 1);
}

}  // namespace specvmm::spectral
