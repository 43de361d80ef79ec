#pragma once

#include <fmt/format.h>
#include <array>
#include <string>
#include "specvmm/specvmm.hpp"

/// A curved domain of each kind, placed in a box, for problems with known solutions.
namespace specvmm::testing {

enum class ShapeKind { disc, ellipse, annulus, egg, flower, kite, banana, cylinder, pipe, ball, ellipsoid };
inline constexpr std::array shape_kinds{ShapeKind::disc,   ShapeKind::ellipse,  ShapeKind::annulus,
                                        ShapeKind::egg,    ShapeKind::flower,   ShapeKind::kite,
                                        ShapeKind::banana, ShapeKind::cylinder, ShapeKind::pipe,
                                        ShapeKind::ball,   ShapeKind::ellipsoid};
inline constexpr int plane_shapes = 7;

struct TestShape {
  ShapeKind kind;
  /// It fits in the cube with this centre and half side.
  std::array<double, 3> centre{};
  double size = 0.25;
  /// From 0 to 1: how far it is from the plainest of its kind.
  double extent = 0.5;

  [[nodiscard]] int dimension() const { return static_cast<int>(kind) < plane_shapes ? 2 : 3; }

  [[nodiscard]] std::string text() const {
    const auto [x, y, z] = centre;
    std::string ring = fmt::format("annulus({}, {}, {}, {})", hole(), size, x, y);
    std::string oval = fmt::format("ellipse({}, {}, {}, {})", size, size * narrowness(), x, y);
    const std::string height = fmt::format(",{}:{}", z - size, z + size);
    switch (kind) {
      case ShapeKind::disc:
        return fmt::format("disc({}, {}, {})", size, x, y);
      case ShapeKind::ellipse:
        return oval;
      case ShapeKind::annulus:
        return ring;
      case ShapeKind::cylinder:
        return oval + height;
      case ShapeKind::pipe:
        return ring + height;
      case ShapeKind::ball:
        return fmt::format("ball({}, {}, {}, {})", size, x, y, z);
      case ShapeKind::ellipsoid:
        return fmt::format("ellipsoid({}, {}, {}, {}, {}, {})", size, size * narrowness(), 0.8 * size, x, y,
                           z);
      case ShapeKind::kite:
      case ShapeKind::banana:
        return fmt::format("curve({} + {}*cos(theta) + {}*(sin(theta)^2 - 0.5), {} - {}*sin(theta))", x,
                           thickness(), bend(), y, size);
      default:
        return x == 0 && y == 0
                   ? fmt::format("polar({})", radius("theta"))
                   : fmt::format("curve({1} + {0}*cos(theta), {2} + {0}*sin(theta))", radius("theta"), x, y);
    }
  }

  /// A component of the outward normal, as a formula of position.
  [[nodiscard]] std::string normal(int axis) const {
    std::string squares = "0";
    for (const char other : std::string("xyz", dimension()))
      squares += fmt::format(" + d{}({})^2", other, level());
    const std::string own = fmt::format("d{}({})/sqrt({})", "xyz"[axis], level(), squares);
    if (kind != ShapeKind::cylinder && kind != ShapeKind::pipe) return "(" + own + ")";
    return fmt::format("if(abs({}) > {}, {}, {})", offset(2), size - 1e-13,
                       axis == 2 ? "sign" + offset(2) : "0", own);
  }

  /// The problem in this domain, with boundary values from its exact solution.
  [[nodiscard]] Problem holding(Problem problem) const {
    problem.shape = text();
    problem.g = problem.exact.value();
    const auto across = [&](const auto& term) {
      std::string sum = "0";
      for (int a = 0; a < dimension(); ++a)
        sum += fmt::format(" + {}*{}", normal(a), term(fmt::format("d{}", "xyz"[a])));
      return "(" + sum + ")";
    };
    const std::string w = problem.g.text();
    const std::string laplacian = fmt::format("div(grad({}))", w);
    const auto slope = [&](const std::string& of) {
      return across([&](const std::string& d) { return fmt::format("{}({})", d, of); });
    };
    problem.bc_value = problem.bc == Condition::laplacian ? laplacian
                       : problem.bc == Condition::moment
                           ? across([&](const std::string& d) { return slope(fmt::format("{}({})", d, w)); })
                           : slope(problem.bc == Condition::flux ? laplacian : w);
    return problem;
  }

  /// A condition that w meets on these sides, with a part along them.
  [[nodiscard]] std::string oblique(const std::string& sides, const std::string& w) const {
    const std::string slope =
        fmt::format("nx*dx({0}) + ny*dy({0}){1}", w, dimension() == 3 ? fmt::format(" + nz*dz({})", w) : "");
    return fmt::format(
        "{0}: un + 4*u + u^3/100 + 0.2*(nx*uy - ny*ux) = {1} + 4*({2}) + ({2})^3/100 + 0.2*(nx*dy({2}) - "
        "ny*dx({2}))",
        sides, slope, w);
  }

 private:
  [[nodiscard]] double hole() const { return size * (0.8 - 0.7 * extent); }
  [[nodiscard]] double narrowness() const { return dimension() == 2 ? 1 - 0.9 * extent : 1 - 0.6 * extent; }
  [[nodiscard]] double thickness() const { return size * (kind == ShapeKind::kite ? 0.6 : 0.25); }
  [[nodiscard]] double bend() const { return size * (0.3 + 0.5 * extent); }
  [[nodiscard]] std::string offset(int axis) const {
    return fmt::format("({} - {})", "xyz"[axis], centre[axis]);
  }

  [[nodiscard]] std::string radius(const std::string& angle) const {
    return kind == ShapeKind::egg
               ? fmt::format("{0}*(1 + {1}*cos({2} + 1) + {1}/2*cos(3*{2}))", 0.8 * size, 0.1 * extent, angle)
               : fmt::format("{}*(1 + {}*cos(5*{}))", 0.75 * size, 0.3 * extent, angle);
  }

  /// It rises outward through the curved sides.
  [[nodiscard]] std::string level() const {
    const std::string distance = fmt::format("hypot({}, {})", offset(0), offset(1));
    switch (kind) {
      case ShapeKind::annulus:
      case ShapeKind::pipe:
        return fmt::format("({} - {})^2", distance, (hole() + size) / 2);
      case ShapeKind::egg:
      case ShapeKind::flower:
        return distance + " - " + radius(fmt::format("atan2({}, {})", offset(1), offset(0)));
      case ShapeKind::kite:
      case ShapeKind::banana:
        return fmt::format("(({0} - {2}*(({1}/{4})^2 - 0.5))/{3})^2 + ({1}/{4})^2", offset(0), offset(1),
                           bend(), thickness(), size);
      default:
        return fmt::format("{}^2 + ({}/{})^2{}", offset(0), offset(1),
                           kind == ShapeKind::disc || kind == ShapeKind::ball ? 1 : narrowness(),
                           kind < ShapeKind::ball
                               ? ""
                               : fmt::format(" + ({}/{})^2", offset(2), kind == ShapeKind::ball ? 1 : 0.8));
    }
  }
};

}  // namespace specvmm::testing
