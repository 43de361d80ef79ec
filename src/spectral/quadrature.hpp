/// Quadrature rules on [−1, 1], with ascending and exactly symmetric nodes.
#pragma once

#include <vector>

#include "base/vector.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::spectral {

struct Rule {
  std::vector<double> nodes;
  std::vector<double> weights;
};

/// The Gauss–Legendre rule with `count` points.
Rule gauss_rule(int count);

/// The Gauss–Lobatto rule with degree + 1 points, for the weight 1 (Legendre) or 1/√(1 − t²) (Chebyshev).
Rule lobatto_rule(Basis basis, int degree);

/// With `count` equal intervals.
Rule trapezoidal_rule(int count);

/// The values at `t` of the cardinal functions of a rule, by the barycentric formula.
class Cardinals {
 public:
  Cardinals(Basis basis, const Rule& lobatto);
  /// The trigonometric ones. The first node and the last have half of theirs each.
  explicit Cardinals(const Rule& trapezoidal);
  void operator()(double t, Span values) const;
  [[nodiscard]] const std::vector<double>& barycentric_weights() const { return weights_; }

 private:
  std::vector<double> nodes_;
  std::vector<double> weights_;
  bool is_periodic_ = false;
  /// Then of half each node's angle.
  std::vector<double> sines_, cosines_;
};

}  // namespace specvmm::spectral
