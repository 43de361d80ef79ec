/// From options to the library's types, and those types' names back. What is not given keeps the library's
/// default. Throws InvalidInput.
#pragma once

#include <cstddef>
#include <string>

#include "cli/values.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::cli {

Problem read_problem(const Values& values);
Settings read_settings(const Values& values, std::size_t dimension);

std::string name_of(Form form);
std::string name_of(Basis basis);

}  // namespace specvmm::cli
