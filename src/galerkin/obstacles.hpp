#pragma once

#include <array>
#include <optional>
#include <vector>
#include "data/datum.hpp"
#include "galerkin/jets.hpp"
#include "galerkin/lifting.hpp"

namespace specvmm::galerkin {

/// For u to stay above ψ, a residual R becomes max(R, κ (ψ − u)); and likewise with min, to stay below φ. κ
/// is about the diagonal of R's Jacobian, so that neither side wins by its units. Newton's method is then
/// policy iteration.
class Obstacles {
 public:
  /// The lower and the upper. They must outlive it.
  using Data = std::array<std::optional<data::Datum>, 2>;
  Obstacles(const Mesh& mesh, const Data& data) : data_(data), pins_(mesh.active().size()) {}

  /// Takes the obstacles less the lifting, as the unknowns are.
  void load(const Mesh& mesh, const formula::Parameters& parameters, const Lifting& lifting);
  /// For the Jacobian coefficients − shift − viscosity Δ².
  void constrain(const Mesh& mesh, const JetArrays& coefficients, double viscosity, double shift, ConstSpan x,
                 Span residual);
  /// κ where u was held at the last constrain(), and 0 elsewhere.
  [[nodiscard]] const Vector& pins() const { return pins_; }
  /// Whether those are other nodes than the time before.
  [[nodiscard]] bool has_switched() const { return has_switched_; }
  /// Puts those rows into out = J in.
  void replace_rows(ConstSpan in, Span out) const;
  /// Inverts those rows exactly, and the others by inner(v), which works in place. `in` and `out` may be the
  /// same.
  template <class Inner>
  void precondition(ConstSpan in, Span out, const Inner& inner) {
    held_.assign(in.begin(), in.end());
    for (std::size_t i = 0; i < pins_.size(); ++i) out[i] = pins_[i] > 0 ? 0 : held_[i];
    inner(out);
    for (std::size_t i = 0; i < pins_.size(); ++i) out[i] = pins_[i] > 0 ? -held_[i] / pins_[i] : out[i];
  }
  /// Moves x between the obstacles.
  void clamp(Span x) const;
  /// How far an obstacle reaches through the solution, whose unknowns are x, between the nodes.
  [[nodiscard]] data::Unseen unseen(const geometry::Field& solution, ConstSpan x,
                                    const formula::Parameters& parameters) const;

 private:
  /// The places between the nodes where it comes nearest, as features.
  [[nodiscard]] std::vector<data::Feature> peaks(int side, const geometry::Field& solution, ConstSpan x,
                                                 const formula::Parameters& parameters) const;

  const Data& data_;
  std::array<Vector, 2> bounds_;
  Vector pins_, held_;
  bool has_switched_ = false;
};

}  // namespace specvmm::galerkin
