#pragma once

#include <array>
#include <memory>
#include <vector>

#include "specvmm/problem.hpp"

namespace specvmm {

namespace geometry {
class Conjugate;
class Field;
}  // namespace geometry

/// A computed function on a domain. Cheap to copy, immutable, and safe to share between threads.
/// A point outside the domain, or with the wrong number of coordinates, throws InvalidInput.
class Solution {
 public:
  [[nodiscard]] int dimension() const;
  /// The least box that holds the domain.
  [[nodiscard]] std::vector<Bounds> domain() const;
  /// Up to rounding.
  [[nodiscard]] bool contains(const std::vector<double>& point) const;
  [[nodiscard]] std::vector<int> degree() const;

  [[nodiscard]] double operator()(const std::vector<double>& point) const;
  [[nodiscard]] std::vector<double> gradient(const std::vector<double>& point) const;
  /// The d × d matrix, row by row.
  [[nodiscard]] std::vector<double> hessian(const std::vector<double>& point) const;

  /// Values on the tensor grid with the given coordinates along each axis; the last axis varies fastest.
  /// `derivative` gives the order (0 to 2) of differentiation along each axis: {1, 1, 0} is u_xy. The grid
  /// must be within domain(), and its points outside a curved domain give NaN.
  [[nodiscard]] std::vector<double> sample(const std::vector<std::vector<double>>& coordinates,
                                           std::array<int, 3> derivative = {}) const;

 private:
  friend struct SolutionAccess;
  explicit Solution(std::shared_ptr<const geometry::Field> field) : field_(std::move(field)) {}
  std::shared_ptr<const geometry::Field> field_;
  std::shared_ptr<const geometry::Conjugate> conjugate_;
};

}  // namespace specvmm
