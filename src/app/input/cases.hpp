/// Cases as a source of options' values.
#pragma once

#include <string>
#include <string_view>

#include "app/input/case_file.hpp"
#include "app/report.hpp"

namespace specvmm::app {

/// Null if there is none.
const BuiltinCase* find_builtin_case(std::string_view name);

/// A sentence or two for a name that is no built-in case: near names, and how to list them all.
std::string case_hint(std::string_view name);

/// If the request names a case, adds those of its values that are not overridden. Throws InvalidInput.
void apply_case(Request& request, Report& report);

}  // namespace specvmm::app
