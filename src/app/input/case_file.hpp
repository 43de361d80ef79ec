/// Case files: TOML whose keys are options, with the tables [set] and [data].
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "app/request.hpp"

namespace specvmm::app {

struct Case {
  std::string description;
  Request request;
};

/// `name` stands for the file in messages. Throws InvalidInput, whose reason opens with "name:LINE".
Case parse_case(std::string_view text, const std::string& name);

/// A file of cases/, compiled into the program.
struct BuiltinCase {
  std::string_view name;
  std::string_view text;
};

/// In natural order: test2 comes before test10.
std::span<const BuiltinCase> builtin_cases();

}  // namespace specvmm::app
