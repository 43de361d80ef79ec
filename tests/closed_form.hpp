/// The convex solution of det D²u = 1 on the unit square with u = 0 on its boundary. It is the surface
/// tension of domino tilings (Cohn, Kenyon and Propp, 2001), turned by 45° and scaled.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace specvmm::testing {

/// Clausen's function at π q.
inline double clausen(double q) {
  static const auto series = [] {
    std::array<double, 24> terms{};
    for (int n = 24; n > 0; --n) terms[24 - n] = std::riemann_zeta(2.0 * n) / (n * (2 * n + 1));
    return terms;
  }();
  const double turns = std::remainder(q / 2, 1);
  double sum = 0;
  for (const double term : series) sum = (sum + term) * turns * turns;
  const double angle = 2 * std::numbers::pi * turns;
  return angle == 0 ? 0 : angle * (1 - std::log(std::abs(angle)) + sum);
}

inline double test1_solution(double x, double y) {
  constexpr double pi = std::numbers::pi;
  const double a = x + y - 1;
  const double b = x - y;
  // cos πs = (cos πa − cos πb)/2, in a form that is accurate in the corners.
  const double s = 2 / pi *
                   std::atan2(std::hypot(std::sin(pi * a / 2), std::cos(pi * b / 2)),
                              std::hypot(std::cos(pi * a / 2), std::sin(pi * b / 2)));
  return -(clausen(s + a) + clausen(s - a) + clausen(1 - s + b) + clausen(1 - s - b)) / (2 * pi * pi);
}

}  // namespace specvmm::testing
