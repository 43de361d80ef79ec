#include "galerkin/biharmonic.hpp"

namespace specvmm::galerkin {
namespace {

using formula::gradient_slot;
using formula::hessian_slot;
using spectral::End;

/// Where u is given, each condition B u = b makes w = Δu + σ (b − B u). For Δu and uₙₙ, σ is 1. For ∂u/∂n it
/// is the side's penalty, and for ∂w/∂n the inverse of what a node's own w adds to that.
class CurvedBiharmonic final : public Biharmonic {
 public:
  explicit CurvedBiharmonic(Condition condition) : condition_(condition) {}

  void set_data(const Mesh& mesh, const data::Datum* bc_value, const formula::Parameters& parameters,
                const Lifting& lifting) override {
    Vector b(mesh.full().size());
    if (bc_value != nullptr) bc_value->fill(mesh, parameters, b);
    u_ = lifting.values;
    u_.resize(b.size());
    w_.assign(b.size(), 0);
    data_.assign(mesh.active().size(), 0);
    add_laplacian(mesh, b.data(), 1, data_);
    std::ranges::fill(u_, 0.0);
  }

  void add_linear(const Mesh& mesh, const double* u0, const double* w, double factor, double* out) override {
    if (condition_ != Condition::laplacian || mesh.has(End::free)) mesh.scatter(u0, u_.data());
    mesh.scatter(w, w_.data());
    add_laplacian(mesh, nullptr, factor, {out, data_.size()});
  }

  void add_data(const Mesh& /*mesh*/, double factor, double* out) const override {
    combine(1, {out, data_.size()}, factor, data_, {out, data_.size()});
  }

 private:
  /// What jet_ has across a side, at one of its nodes.
  struct Across {
    double slope = 0;
    double bend = 0;
    double laplacian = 0;
    /// |∇s| for the side's axis.
    double steepness = 0;
  };

  /// Calls visit(Across, index on the side, index among all nodes), for the derivatives of an array up to an
  /// order.
  template <class Visit>
  void along_side(const Mesh& mesh, int axis, int end, const Vector& full, int order, const Visit& visit) {
    const geometry::Patch& patch = mesh.side_patch(axis, end);
    patch.differentiate(full.data(), order, jet_);
    for_each_index(patch.nodes(), mesh.full(), [&](std::size_t i, std::size_t j) {
      Across across{.steepness = patch.steepness(axis, i)};
      const auto normal = [&](int a) {
        return (2 * end - 1) * patch.gradient(axis, a)[i] / across.steepness;
      };
      for (int a = 0; a < mesh.dimension(); ++a) {
        across.slope += normal(a) * jet_[gradient_slot(a)][i];
        if (order == 2) across.laplacian += jet_[hessian_slot(a, a)][i];
        for (int b = a; b < mesh.dimension() && order == 2; ++b)
          across.bend += normal(a) * normal(b) * (a == b ? 1 : 2) * jet_[hessian_slot(a, b)][i];
      }
      visit(across, i, j);
    });
  }

  template <class Visit>
  static void for_each_side(const Mesh& mesh, const Visit& visit) {
    for (int side = 0; side < 2 * mesh.dimension(); ++side) {
      const spectral::AxisSpec& spec = mesh.axis(side / 2).spec();
      if (spec.has_side(side % 2)) visit(side / 2, side % 2, spec.ends[side % 2]);
    }
  }

  /// Completes w_ from u_, and from b at all nodes unless that is null.
  void set_sides(const Mesh& mesh, const double* b) {
    const auto given = [b](std::size_t j) { return b == nullptr ? 0 : b[j]; };
    for_each_side(mesh, [&](int a, int end, End kind) {
      if (kind == End::natural) return;
      if (kind == End::value && condition_ == Condition::laplacian)
        return for_each_index(mesh.side_slice(a, end), mesh.full(),
                              [&](std::size_t, std::size_t j) { w_[j] = given(j); });
      along_side(mesh, a, end, u_, 2, [&](const Across& u, std::size_t, std::size_t j) {
        const double penalty = mesh.axis(a).penalty(end) * u.steepness;
        w_[j] = kind == End::free
                    ? w_[j] - u.bend
                    : u.laplacian + (condition_ == Condition::moment    ? given(j) - u.bend
                                     : condition_ == Condition::neumann ? penalty * (given(j) - u.slope)
                                                                        : 0);
      });
    });
    mesh.wrap(w_.data());
    for_each_side(mesh, [&](int a, int end, End kind) {
      if (kind != End::value || condition_ != Condition::flux) return;
      const int node = end * mesh.axis(a).degree();
      const double own = std::abs(mesh.axis(a).derivative(1)(node, node));
      along_side(mesh, a, end, w_, 1, [&](const Across& w, std::size_t, std::size_t j) {
        w_[j] += (given(j) - w.slope) / (own * w.steepness);
      });
      mesh.wrap(w_.data());
    });
  }

  void add_laplacian(const Mesh& mesh, const double* b, double factor, Span out) {
    set_sides(mesh, b);
    mesh.active_patch().differentiate(w_.data(), 2, jet_);
    for (int a = 0; a < mesh.dimension(); ++a) combine(1, out, factor, jet_[hessian_slot(a, a)], out);
    for_each_side(mesh, [&](int a, int end, End kind) {
      if (!is_open(kind)) return;
      weak_.resize(mesh.active_face(a, end).shape.size());
      along_side(mesh, a, end, w_, 1, [&](const Across& w, std::size_t i, std::size_t) {
        weak_[i] = mesh.axis(a).penalty(end) * w.steepness * w.slope;
      });
      for_each_index(mesh.active_face(a, end), mesh.active(),
                     [&](std::size_t i, std::size_t j) { out[j] -= factor * weak_[i]; });
    });
  }

  Condition condition_;
  /// On all nodes.
  Vector u_, w_;
  Vector data_, weak_;
  JetArrays jet_;
};

}  // namespace

std::unique_ptr<Biharmonic> curved_biharmonic(Condition condition) {
  return std::make_unique<CurvedBiharmonic>(condition);
}

}  // namespace specvmm::galerkin
