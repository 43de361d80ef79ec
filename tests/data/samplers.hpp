#pragma once

#include <cmath>
#include <stdexcept>

#include "data/projection.hpp"

/// A sampler of f(x, y, z) that throws if it is asked for a point outside the open cube.
template <class Function>
specvmm::data::Sampler sampler_of(int dimension, Function f) {
  return [=](std::size_t count, const std::array<const double*, 3>& points, double* values) {
    for (std::size_t i = 0; i < count; ++i) {
      const double x = points[0][i];
      const double y = dimension > 1 ? points[1][i] : 0;
      const double z = dimension > 2 ? points[2][i] : 0;
      if (!(std::abs(x) < 1 && std::abs(y) < 1 && std::abs(z) < 1))
        throw std::domain_error("sampled the boundary");
      values[i] = f(x, y, z);
    }
  };
}
