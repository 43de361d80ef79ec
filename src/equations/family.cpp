#include "equations/family.hpp"

#include <fmt/format.h>

#include "base/suggest.hpp"
#include "formula/lexer.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {
namespace {

constexpr std::array families{&monge_ampere, &gauss, &pucci_max, &pucci_min, &infinity_laplace, &p_laplace};

}  // namespace

std::vector<std::string> family_names() {
  std::vector<std::string> names;
  for (const Family* family : families) names.emplace_back(family->name);
  return names;
}

const Family& find_family(std::string_view name) {
  for (const Family* family : families) {
    if (family->name == name) return *family;
  }
  const std::vector<std::string> names = family_names();
  throw InvalidInput(
      "equation", fmt::format("unknown equation '{}'.{} The built-in ones are {}; type any other with --pde.",
                              formula::printable(name), suggestion(name, names), fmt::join(names, ", ")));
}

}  // namespace specvmm::equations
