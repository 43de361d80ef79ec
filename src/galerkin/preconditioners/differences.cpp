#include "galerkin/preconditioners/differences.hpp"

#include <algorithm>
#include <cmath>
#include "galerkin/preconditioners/constant.hpp"

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;
using spectral::End;
/// Weights of the node before, the node itself and the node after.
using Three = std::array<double, 3>;

/// Differences along one axis at each active node.
struct Line {
  Line() = default;
  Line(const Mesh& mesh, int a) : ends(mesh.axis(a).spec().ends) {
    const spectral::Axis& axis = mesh.axis(a);
    const bool takes_weights =
        !axis.spec().map.is_graded() && (ends != spectral::dirichlet || mesh.dimension() == 1);
    for (std::vector<Three>* all : {&steps, &first, &second}) all->reserve(mesh.active().extent[a]);
    for (int i = 0; i < mesh.active().extent[a]; ++i) {
      const double back = mesh.axis(a).gaps(i)[0] / mesh.metric(a);
      const double ahead = mesh.axis(a).gaps(i)[1] / mesh.metric(a);
      steps.push_back({-back, 0, ahead});
      first.push_back({-ahead / (back * (back + ahead)), (ahead - back) / (back * ahead),
                       back / (ahead * (back + ahead))});
      // Where a node's mass is far from its cell's, as at an open end, a residual that sums to zero must
      // still do so.
      double cell = takes_weights ? axis.active_weights()[i] / mesh.metric(a) : (back + ahead) / 2;
      for (const int end : {0, 1}) {
        if (i == end * (mesh.active().extent[a] - 1) && is_open(ends[end]) && !axis.is_periodic())
          cell = 2 / (axis.penalty(end) * mesh.metric(a));
      }
      second.push_back({1 / (back * cell), -(1 / back + 1 / ahead) / cell, 1 / (ahead * cell)});
    }
  }

  [[nodiscard]] int count() const { return static_cast<int>(steps.size()); }
  /// The node that stands for node i, which may be beyond an open end; or −1 beyond a closed one.
  [[nodiscard]] int image(int i) const {
    if (i >= 0 && i < count()) return i;
    const End end = ends[i < 0 ? 0 : 1];
    return !is_open(end)          ? -1
           : end == End::periodic ? (i + count()) % count()
           : i < 0                ? -i
                                  : 2 * (count() - 1) - i;
  }
  [[nodiscard]] bool is_at(int i, End end) const {
    return (i == 0 && ends[0] == end) || (i == count() - 1 && ends[1] == end);
  }

  spectral::Ends ends = spectral::dirichlet;

  std::vector<Three> steps, first, second;
};

/// A node beyond a natural or a free end is the mirror image of the one inside.
class Builder {
 public:
  Builder(const Mesh& mesh, Condition condition, const Robin& robin)
      : dimension_(mesh.dimension()),
        lines_{Line(mesh, 0), dimension_ > 1 ? Line(mesh, 1) : Line()},
        condition_(condition),
        robin_(robin),
        stencil_(mesh.active().extent[0], mesh.active().extent[1]) {
    stencil_.is_periodic = {lines_[0].ends == spectral::periodic, lines_[1].ends == spectral::periodic};
  }

  void at(int i, int j) { node_ = {i, j}; }
  void add_value(double weight) { add({0, 0}, weight); }

  /// The second derivative along an axis, at an offset from the present node.
  void add_second(int a, std::array<int, 2> offset, double weight, bool is_bending = false) {
    const Line& line = lines_[a];
    const int i = line.image(node_[a] + offset[a]);
    if (line.is_at(i, End::natural))
      add(offset, line.second[i][1] * line.steps[i][2] * weight * robin_[a][i == 0 ? 0 : 1]);
    if (line.is_at(i, End::free) && is_bending) return;
    Three second = line.second[i];
    if (i != node_[a] + offset[a] && line.ends != spectral::periodic) std::ranges::reverse(second);
    --offset[a];
    for (int k = 0; k < 3; ++k, ++offset[a]) add(offset, weight * second[k]);
  }

  /// Turns k ∂² into ∂ k ∂, with the mean of k on each side of the node.
  void add_variation(int a, const Vector& k, std::size_t index) {
    const std::ptrdiff_t stride = a == 0 ? stencil_.extent[1] : 1;
    for (const int side : {-1, 1}) {
      const int other = lines_[a].image(node_[a] + side);
      if (k.empty() || other < 0) continue;
      const double weight =
          (k[index + (other - node_[a]) * stride] - k[index]) / 2 * lines_[a].second[node_[a]][1 + side];
      add({a == 0 ? side : 0, a == 0 ? 0 : side}, weight);
      add_value(-weight);
    }
  }

  /// Central where diffusion keeps that monotone, and otherwise upwind.
  void add_first(int a, double weight, double diffusion, double sign) {
    const Three& step = lines_[a].steps[node_[a]];
    const bool is_central =
        !lines_[a].is_at(node_[a], End::free) && std::abs(weight) * step[2] < 2 * std::abs(diffusion);
    for (const int side : {-1, 1}) {
      const double share = is_central ? 0.5 : side * sign * weight > 0 ? 1 : 0;
      add({a == 0 ? side : 0, a == 0 ? 0 : side}, share * weight / step[1 + side]);
      add_value(-share * weight / step[1 + side]);
    }
  }

  void add_mixed(double weight) {
    const Three& along_x = lines_[0].first[node_[0]];
    const Three& along_y = lines_[1].first[node_[1]];
    for (int p = 0; p < 3; ++p) {
      for (int q = 0; q < 3; ++q) add({p - 1, q - 1}, weight * along_x[p] * along_y[q]);
    }
  }

  void add_biharmonic(double weight) {
    for (int a = 0; a < dimension_; ++a) {
      for (int k = -1; k <= 1; ++k) {
        const double factor = weight * lines_[a].second[node_[a]][1 + k];
        const bool is_inside = lines_[a].image(node_[a] + k) >= 0;
        // On the boundary Δu is 0, or its neighbour's value for flux, or what a mirrored u gives for neumann.
        if (is_inside || condition_ == Condition::flux) {
          std::array<int, 2> offset{};
          offset[a] = is_inside ? k : 0;
          for (int b = 0; b < dimension_; ++b) add_second(b, offset, factor, true);
        } else if (condition_ == Condition::neumann) {
          add_value(2 * factor / std::pow(lines_[a].steps[node_[a]][1 + k], 2));
        }
      }
    }
  }

  Stencil take() { return std::move(stencil_); }

 private:
  void add(std::array<int, 2> offset, double weight) {
    for (int a = 0; a < dimension_; ++a) {
      const int image = lines_[a].image(node_[a] + offset[a]);
      if (image >= 0 && !stencil_.is_periodic[a]) offset[a] = image - node_[a];
    }
    stencil_(node_[0], node_[1], offset[0], offset[1]) += weight;
  }

  int dimension_;
  std::array<Line, 2> lines_;
  Condition condition_;
  Robin robin_;
  Stencil stencil_;
  std::array<int, 2> node_{};
};

}  // namespace

Stencil difference_jacobian(const Mesh& mesh, const LinearOperator& jacobian, Condition condition) {
  const JetArrays& coefficients = jacobian.coefficients;
  const double viscosity = jacobian.viscosity;
  const double sign = std::copysign(1.0, viscosity);
  const double least =
      viscosity == 0 && !mesh.is_graded() ? 1e-12 * max_abs(coefficients[hessian_slot(0, 0)]) : 0;

  const double least_reaction =
      mesh.is_anchored() ? 0 : grounding(mesh, typical_operator(mesh, coefficients, viscosity, 0));
  Builder builder(mesh, condition, jacobian.robin);
  std::size_t index = 0;
  const auto coefficient = [&](int slot) {
    return coefficients[slot].empty() ? 0 : coefficients[slot][index];
  };
  for (int i = 0; i < mesh.active().extent[0]; ++i) {
    for (int j = 0; j < mesh.active().extent[1]; ++j, ++index) {
      builder.at(i, j);
      for (int a = 0; a < mesh.dimension(); ++a) {
        const double diffusion = coefficient(hessian_slot(a, a)) + sign * least;
        builder.add_second(a, {}, diffusion);
        if (jacobian.conductivity != nullptr)
          builder.add_variation(a, (*jacobian.conductivity)[hessian_slot(a, a)], index);
        builder.add_first(a, coefficient(formula::gradient_slot(a)), diffusion, sign);
      }
      if (mesh.dimension() == 2) builder.add_mixed(coefficient(hessian_slot(0, 1)));
      builder.add_value(
          sign * std::min(sign * (coefficient(formula::value_slot) - jacobian.shift), -least_reaction));
      if (jacobian.pins != nullptr) builder.add_value(-1e6 * (*jacobian.pins)[index]);
      if (viscosity != 0) builder.add_biharmonic(-viscosity);
    }
  }
  return builder.take();
}

}  // namespace specvmm::galerkin
