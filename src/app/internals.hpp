/// All that the commands and the front ends need of the solver beyond its public API.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/formats/writers.hpp"

namespace specvmm::app {

/// The kernel that was chosen for this processor.
std::string kernel_name();

std::vector<std::string> equation_names();
/// The parameter of a built-in equation, such as K, or nothing. Throws InvalidInput.
std::string parameter_of(const std::string& equation);

/// The value of a formula of numbers. Throws InvalidInput for `option`.
double constant_of(const std::string& formula, const std::string& option);

/// Empty if the problem has none. Throws InvalidInput.
io::Exact exact_solution(const Problem& problem, bool depends_on_time = false);

/// The problem's box, unless it depends on eps or on one of the varied names. Only its box and parameters
/// need be complete.
std::optional<std::vector<Bounds>> fixed_box(const Problem& problem, std::vector<std::string> varied);
/// Whether the box of a valid problem depends on any of these.
bool box_uses(const Problem& problem, const std::vector<std::string>& names);

/// A density's formula as a function. Throws InvalidInput.
Function compile_density(const Transport& problem, const Density& density);

/// Whether a solution on this side of a box can be evaluated there, which allows for rounding.
bool reaches(Bounds side, double x);

/// The solution as a function for formulas. Outside its box it has the value at the nearest point inside.
Function as_function(const Solution& solution);

/// A derivative at points of the box that form no grid: point i is (points[0][i], points[1][i], …).
void sample_points(const Solution& solution, const std::vector<std::span<const double>>& points,
                   std::array<int, 3> derivative, std::span<double> values);

}  // namespace specvmm::app
