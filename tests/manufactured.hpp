/// Problems built around a chosen solution, for any equation, extra condition and dimension.
#pragma once

#include <fmt/format.h>

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "specvmm/solve.hpp"

namespace specvmm::testing {

inline constexpr std::array conditions{Condition::laplacian, Condition::moment, Condition::flux,
                                       Condition::neumann};
inline constexpr std::array bases{Basis::legendre, Basis::chebyshev};
/// The built-in equations, and two typed ones.
inline constexpr std::array equation_names{"monge-ampere",     "gauss",     "pucci-max", "pucci-min",
                                           "infinity-laplace", "p-laplace", "typed",     "bellman"};

inline std::string label(const std::string& equation, Condition condition, Basis basis, int dimension) {
  constexpr std::array names{"laplacian", "moment", "flux", "neumann"};
  return fmt::format("{}, {}, {}, {}-D", equation, names.at(static_cast<int>(condition)),
                     basis == Basis::legendre ? "legendre" : "chebyshev", dimension);
}

/// Calls visit(condition, basis, dimension) for every combination.
template <class Visit>
void for_each_discretisation(const Visit& visit) {
  for (const int dimension : {2, 3}) {
    for (const Condition condition : conditions) {
      for (const Basis basis : bases) visit(condition, basis, dimension);
    }
  }
}

/// φ and its first four derivatives, as formulas in which {0} stands for the argument.
using Profile = std::array<std::string, 5>;
/// Convex, with a slope that never vanishes.
inline const Profile ramp{"exp({0})", "exp({0})", "exp({0})", "exp({0})", "exp({0})"};
/// Convex, and flat at 0.
inline const Profile bowl{"exp({0}) - {0}", "exp({0}) - 1", "exp({0})", "exp({0})", "exp({0})"};
/// Convex, with a singularity near the box, so that polynomials approach it slowly.
inline const Profile steep{"-log(1 - {0})", "1/(1 - {0})", "1/(1 - {0})^2", "2/(1 - {0})^3", "6/(1 - {0})^4"};

/// u = Σ cⱼ φ(kⱼ·x) for oblique orthonormal kⱼ, so that the Hessian is full and its eigenvalues are cⱼ φ″.
class Manufactured {
 public:
  /// `amplitude` multiplies u, and is a formula that does not use position.
  explicit Manufactured(int dimension, Profile profile = ramp, std::string amplitude = "1")
      : dimension_(dimension), profile_(std::move(profile)), amplitude_(std::move(amplitude)) {}

  [[nodiscard]] std::string u() const { return derivative({}); }
  /// By up to four axes: {0, 1} is u_xy.
  [[nodiscard]] std::string derivative(const std::vector<int>& axes) const {
    return join("+", [&](int j) { return along(j, axes, axes.size()); });
  }

  /// The problem that u solves exactly, at any ε. `equation` is one of equation_names.
  [[nodiscard]] Problem problem(const std::string& equation, Condition condition, double eps) const {
    Problem problem;
    problem.domain.clear();
    for (int a = 0; a < dimension_; ++a) problem.domain.push_back({box[a].lower, box[a].upper});
    problem.g = u();
    problem.exact = u();
    problem.eps = eps;
    problem.bc = condition;
    problem.bc_value = bc_value(condition);
    set_equation(equation, problem);
    return problem;
  }

  static constexpr std::array<Bounds, 3> box{{{-0.4, 0.5}, {-0.3, 0.4}, {-0.25, 0.25}}};

 private:
  template <class Term>
  [[nodiscard]] std::string join(const char* sign, const Term& term) const {
    std::string text = term(0);
    for (int j = 1; j < dimension_; ++j) text += sign + term(j);
    return fmt::format("({})", text);
  }

  [[nodiscard]] double direction(int j, int a) const {
    constexpr std::array<std::array<double, 2>, 2> plane{{{4, 3}, {-3, 4}}};
    constexpr std::array<std::array<double, 3>, 3> space{{{2, 2, 1}, {-2, 1, 2}, {1, -2, 2}}};
    return dimension_ == 2 ? plane[j][a] / 5 : space[j][a] / 3;
  }

  /// cⱼ φ⁽ᵒʳᵈᵉʳ⁾(kⱼ·x).
  [[nodiscard]] std::string ridge(int j, std::size_t order) const {
    constexpr std::array weights{0.4, 1.2, 3.6};
    const std::string s = join("+", [&](int a) { return fmt::format("({})*{}", direction(j, a), "xyz"[a]); });
    return fmt::format("({}*({})*({}))", weights[j], amplitude_,
                       fmt::format(fmt::runtime(profile_.at(order)), s));
  }

  /// A ridge times the components of kⱼ along the axes.
  [[nodiscard]] std::string along(int j, const std::vector<int>& axes, std::size_t order) const {
    double factor = 1;
    for (const int a : axes) factor *= direction(j, a);
    return fmt::format("({})*{}", factor, ridge(j, order));
  }

  [[nodiscard]] std::string sum(std::size_t order) const {
    return join("+", [&](int j) { return ridge(j, order); });
  }

  [[nodiscard]] std::string bc_value(Condition condition) const {
    if (condition == Condition::laplacian) return sum(2);
    const std::size_t order = condition == Condition::flux ? 3 : 1;
    const bool is_even = condition == Condition::moment;
    std::string text = "0";
    for (int a = 0; a < dimension_; ++a) {
      const std::string value =
          is_even ? derivative({a, a}) : join("+", [&](int j) { return along(j, {a}, order); });
      text = fmt::format("if({0} < {1}, {2}{3}, if({0} > {4}, {3}, {5}))", "xyz"[a], box[a].lower + 1e-14,
                         is_even ? "" : "-", value, box[a].upper - 1e-14, text);
    }
    return text;
  }

  void set_equation(const std::string& name, Problem& problem) const {
    const std::string lap = sum(2);
    const std::string det = join("*", [&](int j) { return ridge(j, 2); });
    const std::string grad2 = join("+", [&](int j) { return ridge(j, 1) + "^2"; });
    const std::string inflap = join("+", [&](int j) { return ridge(j, 1) + "^2*" + ridge(j, 2); });
    const auto source = [&](const std::string& part) { return fmt::format("({} - eps*{})", part, sum(4)); };
    if (name == "typed") {
      problem.pde = "det + lap + sin(ux) - u^3/100 = f";
      problem.f = source(fmt::format("{} + {} + sin{} - {}^3/100", det, lap, derivative({0}), u()));
      return;
    }
    if (name == "bellman") {
      // The control switches inside the box only in 2-D: a kink in f is slow to integrate in 3-D.
      problem.parameters.emplace("c", dimension_ == 2 ? 0.75 : 0.1);
      problem.pde = "max(lap, lap + uxx - c*uyy) = f";
      problem.f = source(fmt::format("{} + max(0, {} - c*{})", lap, derivative({0, 0}), derivative({1, 1})));
      return;
    }
    problem.equation = name;
    if (name == "monge-ampere") {
      problem.f = source(det);
    } else if (name == "gauss") {
      problem.parameters.emplace("K", fmt::format("{}/(1 + {})^({}/2)", source(det), grad2, dimension_ + 2));
    } else if (name == "infinity-laplace") {
      problem.f = source(inflap);
    } else if (name == "p-laplace") {
      problem.parameters.emplace("p", 3);
      problem.f = "-" + source(fmt::format("sqrt{0}*{1} + {2}/sqrt{0}", grad2, lap, inflap));
    } else {
      problem.parameters.emplace("alpha", 0.2);
      problem.f = source(fmt::format("0.2*{} + (1 - {}*0.2)*{}{}", lap, dimension_, name.substr(6),
                                     join(",", [&](int j) { return ridge(j, 2); })));
    }
  }

  int dimension_;
  Profile profile_;
  std::string amplitude_;
};

}  // namespace specvmm::testing
