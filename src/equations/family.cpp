#include "equations/family.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include "base/suggest.hpp"
#include "formula/lexer.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {
namespace {

/// det D²u = f
const Family monge_ampere{.name = "monge-ampere", .principal = &formula::plain_determinant};

/// det D²u = K (1 + |∇u|²)^((d+2)/2): the graph of u has Gauss curvature K.
const Family gauss{.name = "gauss",
                   .principal = &formula::plain_determinant,
                   .right_side = "K*(1 + grad2)^({}/2 + 1)",
                   .parameter = {.name = "K", .description = "the curvature"}};

/// D²u ∇u·∇u = f
const Family infinity_laplace{.name = "infinity-laplace", .principal = &formula::infinity_laplacian};

/// −div(|∇u|^(p−2) ∇u) = f
constexpr Family p_laplace{
    .name = "p-laplace",
    .right_side = "-f - div(grad2^(p/2 - 1)*grad(u))",
    .parameter = {.name = "p", .description = "with p > 1", .admits = [](double value, int) {
                    return value > 1 && std::isfinite(value);
                  }}};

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
