#pragma once

#include <map>
#include <string>

#include "specvmm/problem.hpp"

namespace specvmm::equations {

/// A stand-alone formula of position, which may use the parameters and the functions. The result is
/// thread-safe, and keeps what it needs of the arguments. Throws InvalidInput for `option`, or for a
/// parameter or function at fault.
Function compile_function(const Expression& expression, const std::string& option, int dimension,
                          const std::map<std::string, Expression>& parameters,
                          const std::map<std::string, Function>& functions);

}  // namespace specvmm::equations
