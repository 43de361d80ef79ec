/// The quantities that a grid file can hold: u, its derivatives, functions of its Hessian, and its error.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "formula/jet.hpp"
#include "io/grid.hpp"
#include "specvmm/solution.hpp"

namespace specvmm::io {

/// Writes a function's values at `count` points.
using PointFunction = std::function<void(std::size_t count, const formula::Points& points, double* values)>;

/// "u" and then the named fields, each once, with groups spelt out. Throws InvalidInput for "fields".
std::vector<std::string> select_fields(const std::vector<std::string>& names, int dimension, bool has_exact);

/// The values of each of `fields`, which come from select_fields(), at the grid's points.
std::vector<std::vector<double>> sample_fields(const Solution& solution, const PointFunction& exact,
                                               const std::vector<std::string>& fields, const Grid& grid);

}  // namespace specvmm::io
