#pragma once

#include <optional>
#include "galerkin/preconditioners/radial.hpp"

namespace specvmm::galerkin {

/// For a curved mesh. It inverts the Jacobian's average over each radius, by a change to the modes of the
/// other axes and a dense solve along the radius for each. That is exact for a radial problem, and for
/// constant coefficients on an ellipse.
class ModalPreconditioner {
 public:
  explicit ModalPreconditioner(Condition condition) : condition_(condition) {}

  /// Keeps its factors if they will do.
  void fit(const Mesh& mesh, const LinearOperator& jacobian);
  /// `in` and `out` may be the same.
  void solve(ConstSpan in, Span out);

 private:
  /// Lines of the transformed array that one matrix solves together.
  struct Task {
    std::size_t matrix;
    std::vector<std::size_t> lines;
  };

  void factorise(const Mesh& mesh);
  /// Says whether the modes changed.
  bool fit_heights(const Mesh& mesh, const LinearOperator& jacobian);

  Condition condition_;
  std::optional<Mesh> mesh_;
  Rings laplacian_;
  RingOperator op_;
  /// Along a cylinder: the modes, and the profile and the Robin coefficients that they are for.
  std::optional<spectral::Modes> heights_;
  bool is_bent_ = false;
  std::vector<double> profile_;
  std::array<double, 2> robin_{};
  std::vector<BlockBand> matrices_;
  std::vector<Task> tasks_;
  /// The inverse weights, with the sign of the viscosity.
  Vector row_scales_;
  Vector values_, lines_;
};

}  // namespace specvmm::galerkin
