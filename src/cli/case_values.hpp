/// Cases as a source of options' values.
#pragma once

#include <string>
#include <string_view>

#include "cli/report.hpp"
#include "cli/values.hpp"
#include "io/builtin_cases.hpp"

namespace specvmm::cli {

/// Null if there is none.
const io::BuiltinCase* find_builtin_case(std::string_view name);

/// A sentence or two for a name that is no built-in case: near names, and how to list them all.
std::string case_hint(std::string_view name);

/// What a built-in case or a case file sets. Throws InvalidInput.
Values case_values(const std::string& name);

/// If `values` names a case, adds those of the case's values that `values` does not override.
void apply_case(Values& values, Report& report);

}  // namespace specvmm::cli
