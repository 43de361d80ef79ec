/// The built-in equations. To add one, define a Family and list it in family.cpp.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "formula/jet_function.hpp"

namespace specvmm::equations {

/// A parameter that a family needs.
struct FamilyParameter {
  std::string_view name{};
  /// Its range or its meaning, for messages.
  std::string_view description{};
  /// The formula of its default in each dimension; empty if it must be given.
  std::array<std::string_view, 3> fallback{};
  /// Set for a parameter that is one number, which the principal part receives as its argument.
  bool (*admits)(double value, int dimension) = nullptr;
};

/// F = principal − right_side.
struct Family {
  std::string_view name;
  const formula::JetFunction* principal = nullptr;
  /// A formula, in which {} stands for the dimension.
  std::string_view right_side = "f";
  FamilyParameter parameter{};
};

/// Those with code of their own.
extern const Family pucci_max, pucci_min;

std::vector<std::string> family_names();
/// Throws InvalidInput for an unknown name.
const Family& find_family(std::string_view name);

}  // namespace specvmm::equations
