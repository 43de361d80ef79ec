/// The quantities that a grid file can hold: u, its derivatives, functions of its Hessian, and its error.
#pragma once

#include <string>
#include <vector>

#include "io/formats/grid.hpp"
#include "specvmm/solution.hpp"

namespace specvmm::io {

/// "u" and then the named fields, each once, with groups spelt out. Throws InvalidInput for "fields".
std::vector<std::string> select_fields(const std::vector<std::string>& names, int dimension, bool has_exact);

/// The values of each of `fields`, which come from select_fields(), at the grid's points. If it `is_fitted`,
/// the grid holds positions in the solution's region. Outside that, values are NaN.
std::vector<std::vector<double>> sample_fields(const Solution& solution, const Function& exact,
                                               const std::vector<std::string>& fields, const Grid& grid,
                                               bool is_fitted = false);

}  // namespace specvmm::io
