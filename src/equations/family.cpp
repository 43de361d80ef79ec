#include "equations/family.hpp"

#include <fmt/core.h>

#include <string>
#include <vector>

#include "base/suggest.hpp"
#include "formula/lexer.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {

const Family& find_family(std::string_view name) {
  const std::array families{&monge_ampere, &gauss, &pucci_max, &pucci_min, &infinity_laplace, &p_laplace};
  for (const Family* family : families) {
    if (family->name == name) return *family;
  }
  std::vector<std::string> names;
  std::string list;
  for (const Family* family : families) {
    names.emplace_back(family->name);
    list += (list.empty() ? "" : ", ") + names.back();
  }
  throw InvalidInput(
      "equation", fmt::format("unknown equation '{}'.{} The built-in ones are {}; type any other with --pde.",
                              formula::printable(name), suggestion(name, names), list));
}

}  // namespace specvmm::equations
