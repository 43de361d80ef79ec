/// From options to the library's types, and those types' names back. What is not given keeps the library's
/// default. Throws InvalidInput.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "cli/values.hpp"
#include "io/names.hpp"
#include "specvmm/evolve.hpp"
#include "specvmm/fold.hpp"

namespace specvmm::cli {

/// `varied` are the names that a scan varies.
Problem read_problem(const Values& values, const std::vector<std::string>& varied = {});
std::vector<Interval> to_domain(const std::string& text, const std::string& option);
Settings read_settings(const Values& values, std::size_t dimension);
/// Without the probes, which need the box.
Evolution read_evolution(const Values& values);
/// `option` is the one that names the parameter, and must have been given.
FoldSearch read_fold_search(const Values& values, const std::string& option);

/// Where a search should start, if the problem needs the fold's parameter but has no value for it: 1, or the
/// middle of a range that excludes 1.
std::optional<double> missing_start(const Problem& problem, const FoldSearch& search);

/// The problem that the result's solution solves: after a fold, the one at the critical value.
Problem solved_problem(Problem problem, const Result& result);

/// The values that an option can have, if they are few; otherwise none.
std::vector<std::string> choices(std::string_view option);

using io::name_of;

}  // namespace specvmm::cli
