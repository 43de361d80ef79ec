#pragma once

#include "specvmm/solution.hpp"

namespace specvmm::io {

/// The solution as a function for formulas. Outside its box it has the value at the nearest point inside.
Function as_function(const Solution& solution);

}  // namespace specvmm::io
