/// Starting from Settings::guess in place of a path.
#pragma once

#include <optional>

#include "studies/study.hpp"

namespace specvmm::studies {

/// The guess, if there is one of the right dimension, on the coarsest grid that resolves it. It is not yet
/// solved. There is none where the equation may have several stable solutions, as the guess would then choose
/// among them.
std::optional<Branch> adopt_guess(Study& study, const State& state);

/// The solution that Newton's method reaches directly from the guess, if it is on a stable branch, as the one
/// that continuation finds is.
std::optional<Branch> warm_start(Study& study, const State& state);

}  // namespace specvmm::studies
