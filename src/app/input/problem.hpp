/// From a request to the library's types. What is not given keeps the library's default. Throws InvalidInput.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "app/request.hpp"

namespace specvmm::app {

/// `varied` are the names that a scan varies.
Problem read_problem(const Request& request, const std::vector<std::string>& varied = {});
std::map<std::string, Expression> read_parameters(const Request& request);

/// Progress goes to the request's listener.
Settings read_settings(const Request& request, std::size_t dimension);
std::optional<Solution> read_guess(const Request& request, std::size_t dimension);

/// Without the probes, which need the box. A saved solution to start from becomes a function of the problem.
Evolution read_evolution(const Request& request, Problem& problem);

/// Empty unless `option`, which names the parameter, was given. If the problem needs a value for that
/// parameter and has none, it gets one: 1, or the middle of a range that excludes 1.
std::optional<FoldSearch> read_fold_search(const Request& request, const std::string& option,
                                           Problem& problem);

/// The solution that the value is, or whose path it is.
Saved read_saved(const Value& value);

}  // namespace specvmm::app
