/// Problems with a known solution, and any mix of conditions on the sides of the unit cube.
#pragma once

#include <fmt/format.h>

#include <array>
#include <string>
#include <vector>

#include "specvmm/specvmm.hpp"

namespace specvmm::testing {

enum class SideKind { g, value, neumann, robin, radiation, angle, oblique, cubic_value, free, periodic };
inline constexpr std::array side_kinds{
    SideKind::g,     SideKind::value,   SideKind::neumann,     SideKind::robin, SideKind::radiation,
    SideKind::angle, SideKind::oblique, SideKind::cubic_value, SideKind::free,  SideKind::periodic};

/// The term of an axis. {u} is the function, {d} the axis's derivative, and {a} its diffusion.
inline constexpr std::array axis_terms{"{a}*{d}({d}({u}))", "{d}({a}*(1 + {d}({u})^2/9)*{d}({u}))",
                                       "{a}*sinh({d}({d}({u}))/20)*20"};

struct Sided {
  /// For each end of each axis. One periodic end makes both so.
  std::vector<SideKind> kinds;
  const char* term = axis_terms[0];
  double eps = 0;
  bool is_timed = false;
  /// Of the Robin conditions, and in F.
  double robin = 2;
  double reaction = 1;

  [[nodiscard]] int dimension() const { return static_cast<int>(kinds.size()) / 2; }
  [[nodiscard]] bool has(int axis, SideKind kind) const {
    return kinds[2 * axis] == kind || kinds[2 * axis + 1] == kind;
  }

  /// ∂(Δw)/∂n = 0 on every side, and wₙₙ = 0 on the free ones.
  [[nodiscard]] std::string solution() const {
    std::string wave = "0.3";
    std::string rest;
    for (int a = 0; a < dimension(); ++a) {
      const char x = "xyz"[a];
      if (has(a, SideKind::periodic)) {
        wave += fmt::format("*(1 + sin(2*pi*{} + 1)/2)", x);
      } else if (has(a, SideKind::free)) {
        rest += fmt::format(" + {0}/3 + 9*{0}^5*(1 - {0})^4", x);
      } else {
        wave += fmt::format("*cos(pi*{})", x);
        rest += fmt::format(" + ({} + 0.4)^2/4", x);
      }
    }
    return wave + rest + " + 0.5";
  }

  [[nodiscard]] std::string operator_of(const std::string& u) const {
    std::string sum = fmt::format("-{}*{}", reaction, u);
    for (int a = 0; a < dimension(); ++a) {
      const char x = "xyz"[a];
      const std::string d = fmt::format("d{}", x);
      std::string diffusion = "1";
      if (!has(a, SideKind::periodic) && kinds[2 * a] == SideKind::free) diffusion += fmt::format("*{}", x);
      if (!has(a, SideKind::periodic) && kinds[2 * a + 1] == SideKind::free)
        diffusion += fmt::format("*(1 - {})^2", x);
      sum += " + " +
             fmt::format(fmt::runtime(term), fmt::arg("u", u), fmt::arg("d", d), fmt::arg("a", diffusion));
      sum += has(a, SideKind::periodic) ? fmt::format(" + {}({})", d, u)
                                        : fmt::format(" + (0.5 - {})*{}({})", x, d, u);
    }
    return sum;
  }

  [[nodiscard]] std::string condition(SideKind kind) const {
    std::string slope = "0";
    std::string squared = "0";
    for (const char x : std::string("xyz", dimension())) {
      slope += fmt::format(" + n{0}*d{0}({{0}})", x);
      squared += fmt::format(" + d{}({{0}})^2", x);
    }
    const std::string along = dimension() > 1 ? " + 0.3*(nx*dy({0}) - ny*dx({0}))" : "";
    const std::string form =
        std::array<std::string, 8>{"",
                                   "2*{0}",
                                   slope,
                                   slope + fmt::format(" + {}*(1 + cos(2*pi*x)/3)*{{0}}", robin),
                                   slope + " + {0}^4",
                                   fmt::format("({})/sqrt(1 + {})", slope, squared),
                                   slope + " + {0}" + along,
                                   "{0} + {0}^3"}[static_cast<int>(kind)];
    return fmt::format(fmt::runtime(form), "u") + " = " + fmt::format(fmt::runtime(form), "w");
  }

  [[nodiscard]] Problem problem() const {
    Problem problem;
    problem.domain.resize(dimension());
    problem.eps = eps;
    problem.parameters = {{"shape", solution()}, {"w", is_timed ? "(1 + sin(3*t)/2)*shape" : "shape"}};
    problem.pde = fmt::format("{} - ({}) + eps*div(grad(div(grad(w)))){}", operator_of("u"), operator_of("w"),
                              is_timed ? " + 1.5*cos(3*t)*shape" : "");
    problem.exact = problem.g = "w";
    problem.bc_value = "div(grad(w))";
    for (int side = 0; side < 2 * dimension(); ++side) {
      const char x = "xyz"[side / 2];
      if (has(side / 2, SideKind::periodic)) {
        problem.periodic += fmt::format("{},", x);
      } else if (kinds[side] != SideKind::g) {
        problem.side.push_back(fmt::format("{}{}: {}", x, side % 2 == 0 ? "min" : "max",
                                           kinds[side] == SideKind::free ? "free" : condition(kinds[side])));
      }
    }
    return problem;
  }

  [[nodiscard]] std::string label() const {
    std::string text;
    for (const SideKind kind : kinds)
      text += std::array{"g",     "value",   "neumann", "robin", "radiation",
                         "angle", "oblique", "cubic",   "free",  "periodic"}[static_cast<int>(kind)] +
              std::string(" ");
    return fmt::format("{}{}, eps {:g}, robin {:g}, reaction {:g}{}", text, term, eps, robin, reaction,
                       is_timed ? ", timed" : "");
  }
};

/// One kind at the lower end of each axis and at the upper end of the last, and g elsewhere.
inline Sided sided(SideKind kind, int dimension, double eps) {
  Sided sides{.kinds = std::vector(2 * static_cast<std::size_t>(dimension), SideKind::g), .eps = eps};
  for (std::size_t side = 0; side < sides.kinds.size(); side += 2) sides.kinds[side] = kind;
  if (dimension > 1) sides.kinds.back() = kind;
  if (dimension > 1 && kind == SideKind::periodic) sides.kinds[0] = SideKind::g;
  return sides;
}

}  // namespace specvmm::testing
