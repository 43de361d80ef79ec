/// The grammar of formulas:
///
///     equation   = comparison ["=" comparison]
///     comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
///     sum        = product {("+" | "-") product}
///     product    = signed {("*" | "/") signed}
///     signed     = ("+" | "-") signed | primary ["^" signed]
///     primary    = number | name | name "(" comparison {"," comparison} ")" | "(" comparison ")"
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "formula/scope.hpp"

namespace specvmm::formula {

/// The most bytes in one formula.
inline constexpr std::size_t length_limit = 100'000;
/// The most levels of brackets, signs, powers and parameters that are defined by one another.
inline constexpr int nesting_limit = 200;
/// The most distinct operations in all the formulas of one Scope.
inline constexpr NodeId operation_limit = 100'000;

/// Adds the formula to the scope's graph; `left = right` becomes left − right. `depth` levels of nesting are
/// in use already. Throws InvalidInput.
NodeId parse_formula(Scope& scope, std::string_view text, const std::string& option, Kind kind, int depth);

}  // namespace specvmm::formula
