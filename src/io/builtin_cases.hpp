#pragma once

#include <span>
#include <string_view>

namespace specvmm::io {

/// A file of cases/, compiled into the program.
struct BuiltinCase {
  std::string_view name;
  std::string_view text;
};

/// In natural order: test2 comes before test10.
std::span<const BuiltinCase> builtin_cases();

}  // namespace specvmm::io
