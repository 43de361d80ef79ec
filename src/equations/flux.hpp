#pragma once

#include <optional>
#include <vector>
#include "base/vector.hpp"
#include "equations/equation.hpp"
#include "formula/graph.hpp"
#include "formula/tape.hpp"

namespace specvmm::equations {

/// The fluxes q(∇u, u, x) whose divergences F reads, with their derivatives. Immutable and thread-safe.
class Flux {
 public:
  /// A component that is not zero.
  struct Component {
    int divergence = 0;
    int axis = 0;
    /// Which of u and its gradient it depends on.
    formula::Slots slots{};
  };

  /// An array for a component's value, and one for each of its slots.
  struct Output {
    double* value = nullptr;
    std::array<double*, 4> slopes{};
  };

  /// `roots` has three components for each divergence, with `coefficients` in place of position.
  Flux(formula::Graph graph, std::span<const formula::NodeId> roots, std::vector<Coefficient> coefficients);

  [[nodiscard]] int divergences() const { return divergences_; }
  [[nodiscard]] const std::vector<Component>& components() const { return components_; }
  [[nodiscard]] const std::vector<Coefficient>& coefficients() const { return coefficients_; }
  /// Whether it reads |∇u|, which is then smoothed, as a power of it may have no slope at 0.
  [[nodiscard]] bool is_smoothed() const { return is_smoothed_; }

  /// Whether its slopes at ∇u = 0 do not depend on the smoothing.
  [[nodiscard]] bool is_regular(const formula::Parameters& parameters) const;

  /// With |∇u|² + delta² for |∇u|². `outputs` has an entry for each component.
  void evaluate(const formula::Parameters& parameters, double delta, const Batch& batch,
                std::span<const Output> outputs) const;

  /// The same into new arrays: for each component its value, and then its four slopes.
  [[nodiscard]] std::vector<std::array<Vector, 5>> evaluate(const formula::Parameters& parameters,
                                                            double delta, const Batch& batch) const;

 private:
  int divergences_;
  std::vector<Coefficient> coefficients_;
  std::vector<Component> components_;
  bool is_smoothed_ = false;

  std::optional<formula::Tape> tape_;
};

}  // namespace specvmm::equations
