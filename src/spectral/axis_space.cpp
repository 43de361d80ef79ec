#include "spectral/axis_space.hpp"

#include <algorithm>

#include "spectral/axis.hpp"
#include "spectral/dense.hpp"

namespace specvmm::spectral {
namespace {

/// The two end rows of the first derivative, as outward slopes.
Matrix outward(const Axis& axis, Nodes columns) {
  Matrix slopes = block(axis.derivative(1), Nodes::ends, columns);
  scale(-1, slopes.row(0), slopes.row(0));
  return slopes;
}

}  // namespace

Symmetry AxisSpace::if_symmetric(Symmetry symmetry) const {
  return ends_[0] == ends_[1] ? axis_.if_symmetric(symmetry) : Symmetry::none;
}

// Integration by parts turns ∂u/∂n = 0 into ∂u/∂n − mass · u″ = 0.
Matrix AxisSpace::conditions(Nodes columns, bool is_weak) const {
  Matrix rows = outward(axis_, columns);
  Matrix second = block(axis_.derivative(2), Nodes::ends, columns);
  const std::vector<double> mass = is_weak ? axis_.mass() : std::vector<double>();
  for (const int end : {0, 1}) {
    if (ends_[end] == End::value) {
      std::ranges::fill(rows.row(end), 0.0);
      if (columns == Nodes::ends) rows(end, end) = 1;
    } else if (!mass.empty()) {
      combine(1, rows.row(end), end == 0 ? -mass.front() : -mass.back(), second.row(end), rows.row(end));
    }
  }
  return rows;
}

Matrix AxisSpace::end_values(bool is_weak) const {
  Matrix values = product(inverse(conditions(Nodes::ends, is_weak)), conditions(Nodes::interior, is_weak));
  scale(-1, values.entries, values.entries);
  return values;
}

Matrix AxisSpace::derivative(int order, bool is_weak) const {
  Matrix inner = block(axis_.derivative(order), Nodes::interior, Nodes::interior);
  if (ends_ == dirichlet) return inner;
  const Matrix outer =
      product(block(axis_.derivative(order), Nodes::interior, Nodes::ends), end_values(is_weak));
  combine(1, inner.entries, 1, outer.entries, inner.entries);
  return inner;
}

const Derivatives& AxisSpace::derivatives() const {
  return derivatives_.get([this] {
    return Derivatives{derivative(1).packed(if_symmetric(Symmetry::odd)),
                       derivative(2).packed(if_symmetric(Symmetry::even))};
  });
}

const AxisOperator& AxisSpace::extension() const {
  return extension_.get([this] {
    const int n = axis_.degree();
    Matrix ends = end_values();
    Matrix all(n + 1, n - 1);
    for (int j = 1; j < n; ++j) all(j, j - 1) = 1;
    for (const int end : {0, 1}) std::ranges::copy(ends.row(end), all.row(end * n).begin());
    return all.packed(if_symmetric(Symmetry::even));
  });
}

const AxisOperator& AxisSpace::source() const {
  return source_.get([this] {
    const Matrix of_ends = block(axis_.derivative(2), Nodes::interior, Nodes::ends);
    return (ends_ == dirichlet ? of_ends : product(of_ends, inverse(conditions(Nodes::ends))))
        .packed(if_symmetric(Symmetry::even));
  });
}

const Modes& AxisSpace::modes(bool is_weak) const {
  is_weak |= ends_ == dirichlet;
  return modes_[is_weak ? 1 : 0].get([&] {
    std::vector<double> mass = is_weak ? axis_.mass() : std::vector<double>();
    if (!mass.empty()) mass = {mass.begin() + 1, mass.end() - 1};
    return diagonalise(derivative(2, is_weak), {mass, !mass.empty()}, if_symmetric(Symmetry::even));
  });
}

// Where no mass makes the operator symmetric, the nodes' spacing nearly does.
Modes AxisSpace::weighted_modes(const std::vector<double>& weights) const {
  Matrix second = derivative(2);
  const std::vector<double>& s = axis_.positions();
  const std::vector<double> exact =
      axis_.spec().map.is_graded() || ends_ != dirichlet ? std::vector<double>() : axis_.mass();
  std::vector<double> mass;
  for (int i = 0; i < second.rows; ++i) {
    scale(weights[i], second.row(i), second.row(i));
    mass.push_back((exact.empty() ? s[i + 2] - s[i] : exact[i + 1]) / weights[i]);
  }
  const bool is_even = std::equal(weights.begin(), weights.end(), weights.rbegin());
  return diagonalise(second, {mass, !exact.empty()}, is_even ? if_symmetric(Symmetry::even) : Symmetry::none);
}

const ClampedOperators& AxisSpace::clamped() const {
  return clamped_.get([this] {
    const int n = axis_.degree();
    const double penalty = n * (n + 1.0) / (2 * axis_.spec().map.slope(1));  // 1/(Legendre's end weight)
    const Matrix& second = axis_.derivative(2);
    Matrix ends = block(second, Nodes::ends, Nodes::interior);
    combine(1, ends.entries, -penalty, outward(axis_, Nodes::interior).entries, ends.entries);
    return ClampedOperators{penalty, ends.packed(Symmetry::even),
                            diagonalise_update(modes(), block(second, Nodes::interior, Nodes::ends), ends)};
  });
}

}  // namespace specvmm::spectral
