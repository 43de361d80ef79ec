/// Options whose value is a saved solution. Each function throws InvalidInput.
#pragma once

#include <optional>

#include "cli/values.hpp"
#include "specvmm/evolve.hpp"

namespace specvmm::cli {

/// The solution in --guess, if that is given.
std::optional<Solution> read_guess(const Values& values, std::size_t dimension);

/// If the initial data names an .npz file, makes its solution a function of the problem, and starts from
/// that.
void load_initial(Problem& problem, Evolution& evolution);

}  // namespace specvmm::cli
