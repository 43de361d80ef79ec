#include "galerkin/preconditioners/differences.hpp"

#include <algorithm>
#include <cmath>

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;
/// Weights of the node before, the node itself and the node after.
using Three = std::array<double, 3>;

/// Differences along one axis at each interior node.
struct Line {
  Line(const Mesh& mesh, int a) {
    const std::vector<double>& s = mesh.axis(a).positions();
    for (std::size_t i = 1; i + 1 < s.size(); ++i) {
      const double back = (s[i] - s[i - 1]) / mesh.metric(a);
      const double ahead = (s[i + 1] - s[i]) / mesh.metric(a);
      steps.push_back({-back, 0, ahead});
      first.push_back({-ahead / (back * (back + ahead)), (ahead - back) / (back * ahead),
                       back / (ahead * (back + ahead))});
      second.push_back({2 / (back * (back + ahead)), -2 / (back * ahead), 2 / (ahead * (back + ahead))});
    }
  }

  [[nodiscard]] bool contains(int i) const { return i >= 0 && i < std::ssize(steps); }

  std::vector<Three> steps, first, second;
};

class Builder {
 public:
  Builder(const Mesh& mesh, Condition condition)
      : lines_{Line(mesh, 0), Line(mesh, 1)},
        condition_(condition),
        stencil_(mesh.interior().extent[0], mesh.interior().extent[1]) {}

  void at(int i, int j) { node_ = {i, j}; }
  void add_value(double weight) { add({0, 0}, weight); }

  /// The second derivative along an axis, at an offset from the present node.
  void add_second(int a, std::array<int, 2> offset, double weight) {
    const Three& second = lines_[a].second[node_[a] + offset[a]];
    --offset[a];
    for (int k = 0; k < 3; ++k, ++offset[a]) add(offset, weight * second[k]);
  }

  /// Turns k ∂² into ∂ k ∂, with the mean of k on each side of the node.
  void add_variation(int a, const Vector& k, std::size_t index) {
    const std::ptrdiff_t stride = a == 0 ? std::ssize(lines_[1].steps) : 1;
    for (const int side : {-1, 1}) {
      if (k.empty() || !lines_[a].contains(node_[a] + side)) continue;
      const double weight = (k[index + side * stride] - k[index]) / 2 * lines_[a].second[node_[a]][1 + side];
      add({a == 0 ? side : 0, a == 0 ? 0 : side}, weight);
      add_value(-weight);
    }
  }

  /// Central where diffusion keeps that monotone, and otherwise upwind.
  void add_first(int a, double weight, double diffusion, double sign) {
    const Three& step = lines_[a].steps[node_[a]];
    const bool is_central = std::abs(weight) * step[2] < 2 * std::abs(diffusion);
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
    for (int a = 0; a < 2; ++a) {
      for (int k = -1; k <= 1; ++k) {
        const double factor = weight * lines_[a].second[node_[a]][1 + k];
        const bool is_inside = lines_[a].contains(node_[a] + k);
        // On the boundary Δu is 0, or its neighbour's value for flux, or what a mirrored u gives for neumann.
        if (is_inside || condition_ == Condition::flux) {
          std::array<int, 2> offset{};
          offset[a] = is_inside ? k : 0;
          for (int b = 0; b < 2; ++b) add_second(b, offset, factor);
        } else if (condition_ == Condition::neumann) {
          add_value(2 * factor / std::pow(lines_[a].steps[node_[a]][1 + k], 2));
        }
      }
    }
  }

  Stencil take() { return std::move(stencil_); }

 private:
  void add(std::array<int, 2> offset, double weight) {
    stencil_(node_[0], node_[1], offset[0], offset[1]) += weight;
  }

  std::array<Line, 2> lines_;
  Condition condition_;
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
  Builder builder(mesh, condition);
  std::size_t index = 0;
  const auto coefficient = [&](int slot) {
    return coefficients[slot].empty() ? 0 : coefficients[slot][index];
  };
  for (int i = 0; i < mesh.interior().extent[0]; ++i) {
    for (int j = 0; j < mesh.interior().extent[1]; ++j, ++index) {
      builder.at(i, j);
      for (int a = 0; a < 2; ++a) {
        const double diffusion = coefficient(hessian_slot(a, a)) + sign * least;
        builder.add_second(a, {}, diffusion);
        if (jacobian.conductivity != nullptr)
          builder.add_variation(a, (*jacobian.conductivity)[hessian_slot(a, a)], index);
        builder.add_first(a, coefficient(formula::gradient_slot(a)), diffusion, sign);
      }
      builder.add_mixed(coefficient(hessian_slot(0, 1)));
      builder.add_value(sign * std::min(sign * (coefficient(formula::value_slot) - jacobian.shift), 0.0));
      if (jacobian.pins != nullptr) builder.add_value(-1e6 * (*jacobian.pins)[index]);
      if (viscosity != 0) builder.add_biharmonic(-viscosity);
    }
  }
  return builder.take();
}

}  // namespace specvmm::galerkin
