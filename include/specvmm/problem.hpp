#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace specvmm {

/// A formula or a number: `"1 + x*y"`, `2.1`.
class Expression {
 public:
  Expression(std::string text) : text_(std::move(text)) {}
  Expression(const char* text) : text_(text) {}
  Expression(double value);
  Expression(int value) : Expression(static_cast<double>(value)) {}

  [[nodiscard]] const std::string& text() const noexcept { return text_; }

 private:
  std::string text_;
};

/// A function of position that the caller computes, such as gridded data. It gets one array of `count`
/// numbers for each coordinate (null for axes that the problem lacks), and may be called from several threads
/// at once. An exception that it throws reaches the caller of the solver.
using Function =
    std::function<void(std::size_t count, const std::array<const double*, 3>& points, double* values)>;

/// The same with a time, for `evolve`.
using TimeFunction = std::function<void(std::size_t count, const std::array<const double*, 3>& points,
                                        double t, double* values)>;

/// One side of the box. The bounds may be formulas of the parameters.
struct Interval {
  Expression lower = 0;
  Expression upper = 1;
};

/// The boundary condition that the fourth-order term needs beside u = g.
enum class Condition {
  laplacian,  ///< Δu = b
  moment,     ///< D²u n·n = b
  flux,       ///< ∂(Δu)/∂n = b
  neumann,    ///< ∂u/∂n = b
};

/// The form of the determinant.
enum class Form {
  plain,      ///< Π λᵢ
  elliptic,   ///< Π max(λᵢ, 0) + Σ min(λᵢ, 0)
  automatic,  ///< plain, and elliptic only where plain cannot be followed and f ≥ 0
  root,       ///< the least t with Π (λᵢ − t) = f, in place of det − f; for f ≥ 0
};

/// F(D²u, ∇u, u, x) − ε Δ²u = 0 in a domain, with u = g and one extra condition on the sides that have no
/// other.
struct Problem {
  /// monge-ampere, gauss, pucci-max, pucci-min, infinity-laplace or p-laplace. Give this or `pde`.
  std::string equation;
  /// A typed equation: `F`, or `left = right` either way round.
  std::string pde;
  Expression f = 0;
  Expression g = 0;
  /// A known solution, to measure `Result::max_error` against.
  std::optional<Expression> exact;
  /// One, two or three intervals.
  std::vector<Interval> domain = std::vector<Interval>(2);
  /// Names for use in formulas, among them K, alpha and p. A value may be a formula of x and of other names.
  std::map<std::string, Expression> parameters;
  /// Either sign; 0 solves the second-order equation itself.
  double eps = 1e-3;
  Condition bc = Condition::laplacian;
  Expression bc_value = "eps^2";
  Form form = Form::automatic;
  /// More names for use in formulas, each standing for its function's value at the point.
  std::map<std::string, Function> functions;
  /// u stays at or above it, and solves the equation wherever it is above.
  std::optional<Expression> obstacle{};
  /// Conditions in place of u = g, each as "NAMES: CONDITION": "xmin,ymin: un = 0", "xmax: free". A later one
  /// overrides an earlier one.
  std::vector<std::string> side{};
  /// The axes that are periodic: "x,y".
  std::string periodic{};
  /// A curved domain, written as for --domain: "disc(1)", "polar(1 + 0.1*cos(3*theta))", "ellipse(2, 1),0:h".
  /// Unless it is empty, it stands in place of `domain`.
  std::string shape{};
  /// As `functions`, at the point and the time. Only `evolve` can use them.
  std::map<std::string, TimeFunction> time_functions{};
};

/// The numeric bounds of one side of a box.
struct Bounds {
  double lower = 0;
  double upper = 1;
};

/// Checks the problem's names, formulas and domain without solving it, and returns the least box that holds
/// that. Throws InvalidInput.
std::vector<Bounds> validate(const Problem& problem);

}  // namespace specvmm
