#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "equations/equation.hpp"
#include "equations/flux.hpp"
#include "equations/sides.hpp"
#include "formula/enclosure.hpp"
#include "formula/formula.hpp"
#include "geometry/region.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::equations {

/// A Problem, parsed and checked. Immutable, cheap to copy and thread-safe.
class Model {
 public:
  /// Throws InvalidInput. Formulas may use `t` only if `time_dependent`; a typed F without "=" is then
  /// taken as it stands, since its sign matters.
  explicit Model(const Problem& problem, bool time_dependent = false, const Expression& initial = 0);

  [[nodiscard]] int dimension() const;
  /// The parameters whose values are numbers, with "eps" (and "t" = 0). Those that are formulas of other
  /// names have been substituted wherever they occur.
  [[nodiscard]] const formula::Parameters& parameters() const;
  /// The domain at these parameters. Throws InvalidInput if it is empty, not finite or cannot be mapped.
  [[nodiscard]] std::shared_ptr<const geometry::Region> region(const formula::Parameters& parameters) const;
  /// Whether the parameters are in the equation's range (1 < p, 0 < alpha ≤ 1/d) and give a proper domain.
  [[nodiscard]] bool admits(const formula::Parameters& parameters) const;

  /// As it was given, whether or not a side has it.
  [[nodiscard]] const formula::Formula& g() const;
  [[nodiscard]] const Sides& sides() const;
  [[nodiscard]] const formula::Formula& bc_value() const;
  [[nodiscard]] const std::optional<formula::Formula>& exact() const;
  [[nodiscard]] const formula::Formula& initial() const;
  [[nodiscard]] Condition condition() const;

  /// A fresh equation, bound to parameters() and the full load. `form` is plain or elliptic. With eps < 0 the
  /// elliptic form is mirrored, E(−D²u), so that it equals det on concave functions in 2-D.
  [[nodiscard]] std::unique_ptr<Equation> equation(Form form) const;
  /// Whether F has a determinant, and so an elliptic form.
  [[nodiscard]] bool has_determinant() const;
  /// The fluxes of F's divergences; null if it has none.
  [[nodiscard]] const Flux* flux() const;
  /// Whether the fluxes are so smooth that their divergences may as well be expanded, and the model in which
  /// they are.
  [[nodiscard]] bool is_expandable() const;
  [[nodiscard]] Model expanded() const;
  /// The lower and the upper: given, or taken out of a steady F at ε = 0 that was typed with max or min.
  [[nodiscard]] const std::array<std::optional<formula::Formula>, 2>& obstacles() const;
  [[nodiscard]] bool has_obstacle() const { return obstacles()[0] || obstacles()[1]; }
  /// Whether it chooses between branches by max or min, so that Newton's method is policy iteration.
  [[nodiscard]] bool has_switches() const;
  /// For a time-dependent F at ε = 0 whose diffusivity is a function of u and position: that function. Where
  /// it is negative, the equations use its magnitude. Otherwise null.
  [[nodiscard]] const formula::Tape* diffusivity() const;

  [[nodiscard]] bool equation_uses(std::string_view parameter) const;
  [[nodiscard]] bool domain_uses(std::string_view parameter) const;
  /// A parameter that the load is proportional to and that occurs nowhere else (K in gauss), if there is one.
  [[nodiscard]] std::optional<std::string> load_parameter() const;

  /// Of F, its fluxes and the obstacles.
  [[nodiscard]] formula::Enclosure enclosure() const;
  /// Whether bounds show that neither F nor an inflow can grow with u, so that the maximum principle leaves
  /// only one solution.
  [[nodiscard]] bool is_proper(const formula::Parameters& parameters) const;
  /// Whether adding a constant to a solution gives another.
  [[nodiscard]] bool has_free_constant(const formula::Parameters& parameters) const;
  /// Where a side is open: a size for ∂F/∂uₖₖ.
  [[nodiscard]] double typical_diffusion() const;
  /// As equations::why_not_finite.
  [[nodiscard]] std::string why_not_finite(const formula::Parameters& parameters,
                                           const std::array<double, 3>& place,
                                           const std::array<double, formula::slot_count>& jet) const;

  /// What is legal but probably a slip, such as a parameter that nothing uses.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  struct Parts;
  explicit Model(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

  /// Bounds on the derivatives by u of F and of the slopes that the sides want. They include 0.
  [[nodiscard]] Bounds reaction(const formula::Parameters& parameters) const;

  std::shared_ptr<const Parts> parts_;
};

/// At the problem's own parameters. Checks the whole problem, and throws InvalidInput.
std::shared_ptr<const geometry::Region> region_of(const Problem& problem, bool depends_on_time = false);

}  // namespace specvmm::equations
