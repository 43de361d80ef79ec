#pragma once

#include <vector>
#include "data/datum.hpp"
#include "equations/sides.hpp"
#include "galerkin/lifting.hpp"

namespace specvmm::galerkin {

/// The sides with a condition on their slope. Their nodes are unknowns, and the equation holds there with
///
///     uₙₙ − penalty · (∂u/∂n − h)
///
/// for uₙₙ, where h(u, ∇u, x) is the slope that the condition wants. For Legendre and a Laplacian this is
/// Galerkin's method. In a box the axes' spaces have the term in ∂u₀/∂n, and this adds the rest.
class NaturalSides {
 public:
  /// u and its gradient at the active nodes of a side.
  using SideJet = std::array<Vector, 4>;

  struct Face {
    const equations::NaturalSide& side;
    const std::vector<data::Datum>& data;
    /// Its nodes among the active ones.
    spectral::Slice active;
    /// The coordinates in which its normal has a part.
    std::vector<int> axes{};
    /// At each node: those parts, the same in the Hessian's frame, and the penalty in physical units.
    std::array<Vector, 3> normal{}, framed{};
    Vector penalty{};
    std::vector<Vector> coefficients{};
    /// Of the lifting.
    SideJet base{};
    /// At the last evaluate(), with h for the outward derivative; and the change of that at the last
    /// differentiate().
    SideJet jet{}, change{};
    /// ∂h by each slot.
    SideJet slopes{};
    /// h, and the outward derivative that u has.
    Vector wanted{}, slope{};
    /// What the axis's space lacks of the change of h − ∂u/∂n.
    Vector gap{};

    [[nodiscard]] double outward(const SideJet& of, std::size_t node) const {
      double sum = 0;
      for (const int a : axes) sum += normal[a][node] * of[formula::gradient_slot(a)][node];
      return sum;
    }
    void set_outward(SideJet& of, std::size_t node, double value) const {
      const double own = outward(of, node);
      for (const int a : axes) {
        double& part = of[formula::gradient_slot(a)][node];
        part = (part - normal[a][node] * own) + normal[a][node] * value;
      }
    }
    /// The tape's inputs from one node on.
    [[nodiscard]] formula::Jet inputs(std::size_t node) const;
  };

  /// `data` has the coefficients of each side. It and `sides` must outlive this. With `keeps_jets` the faces'
  /// jets are complete, and else have only what the conditions read.
  NaturalSides(const Mesh& mesh, const equations::Sides& sides,
               const std::vector<std::vector<data::Datum>>& data, bool keeps_jets);

  /// Takes the coefficients for which is_stale(datum) holds.
  template <class Test>
  void load(const Mesh& mesh, const formula::Parameters& parameters, const Test& is_stale) {
    for (Face& face : faces_) {
      for (std::size_t k = 0; k < face.data.size(); ++k) {
        if (is_stale(face.data[k]))
          face.coefficients[k] =
              face.data[k].on(mesh, parameters, geometry::face_of(face.side.axis, face.side.end)).values;
      }
    }
  }
  void set_lifting(const Mesh& mesh, const Lifting& lifting);

  /// Finds each h and its derivatives, for u₀ + level.
  void evaluate(const Mesh& mesh, const formula::Parameters& parameters, const double* u0, double level);
  /// What that adds to one of the Hessian's slots, at the active nodes; empty if nothing.
  [[nodiscard]] const Vector& curvature(int slot) const { return curvatures_[slot]; }
  /// Finds each face's `change` along v.
  void differentiate(const Mesh& mesh, const double* v);
  /// out += weights · (the change of curvature()), where the weights are in the Hessian's slots; without
  /// them, 1.
  void add_change(const Mesh& mesh, const JetArrays* weights, Span out) const;

  [[nodiscard]] const std::vector<Face>& faces() const { return faces_; }
  /// Whether any h depends on u.
  [[nodiscard]] bool is_coupled() const;
  /// For each end of each axis, a typical −∂h/∂u, or 0 if that is negative.
  [[nodiscard]] std::array<std::array<double, 2>, 3> robin() const;
  /// A bound on how fast an inflow that rises with u makes it grow, under these diffusions.
  [[nodiscard]] double growth(const Mesh& mesh, const JetArrays& coefficients) const;
  /// What the narrow features of the conditions' data that the mesh misses can add to u.
  [[nodiscard]] data::Unseen unseen(const Mesh& mesh, const formula::Parameters& parameters) const;

 private:
  /// The slots of u₀ on a face.
  void take_jet(const Mesh& mesh, const Face& face, const double* u0, formula::Slots slots, SideJet& jet);

  std::vector<Face> faces_;
  formula::Slots kept_;
  JetArrays curvatures_;
  /// On a curved mesh.
  Vector full_;
  JetArrays work_;
  std::vector<double> scalars_;
};

}  // namespace specvmm::galerkin
