#pragma once

#include <optional>

#include "galerkin/preconditioners/band_solver.hpp"
#include "galerkin/preconditioners/constant.hpp"
#include "galerkin/preconditioners/differences.hpp"
#include "galerkin/preconditioners/dissection.hpp"
#include "galerkin/preconditioners/modal.hpp"
#include "galerkin/preconditioners/weighted.hpp"

namespace specvmm::galerkin {

/// What earlier solves have shown.
struct Preconditioning {
  /// Whether constant coefficients will not do, once there is no fourth-order term.
  bool needs_weights = false;
  /// Whether differences won their trial, if they have had it.
  std::optional<bool> prefers_differences{};
};

/// Fast diagonalisation, with weights if it needs them. If it still struggles on a 2-D grid, differences get
/// one trial, and the faster is kept. In 1-D they are always used, and a curved mesh has its own.
class AdaptivePreconditioner {
 public:
  AdaptivePreconditioner(Condition condition, Preconditioning choice)
      : condition_(condition), choice_(choice), constant_(condition) {}

  [[nodiscard]] Preconditioning choice() const { return choice_; }
  /// As solvers::System::update_preconditioner.
  bool update(const Mesh& mesh, const LinearOperator& jacobian, double iterations);
  [[nodiscard]] int patience(const Mesh& mesh) const;
  /// The operator that it inverts exactly, fourth-order term and all; null if there is none.
  [[nodiscard]] const ConstantOperator* exact() const;
  /// `in` and `out` may be the same.
  void solve(ConstSpan in, Span out);

 private:
  Condition condition_;
  Preconditioning choice_;
  ConstantPreconditioner constant_;
  std::optional<WeightedPreconditioner> weighted_;
  std::optional<Dissection> differences_;
  std::optional<BandSolver> band_;
  std::optional<ModalPreconditioner> modal_;
  double factored_viscosity_ = 0;
  /// While differences are on trial, the iterations for each digit that fast diagonalisation took.
  double to_beat_ = 0;
};

}  // namespace specvmm::galerkin
