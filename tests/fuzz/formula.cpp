/// A libFuzzer target for formulas; tools/fuzz runs it. Any text must be refused with InvalidInput, or else
/// compile and run without a fault.
///
/// The first byte picks the dimension and the equation. The rest is split at semicolons into the typed
/// equation, f, g, a bound of the box, and the parameters a, K and p.
#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "equations/evaluation.hpp"
#include "specvmm/errors.hpp"

namespace {

specvmm::Problem decode(std::uint8_t choice, const std::string& text) {
  constexpr std::array names{"",         "", "", "monge-ampere", "gauss", "pucci-min", "infinity-laplace",
                             "p-laplace"};
  std::istringstream fields(text);
  const auto next = [&](const char* fallback) {
    std::string field;
    return std::getline(fields, field, ';') ? field : fallback;
  };
  specvmm::Problem problem = specvmm::testing::typed(next("lap"), 2 + choice % 2);
  problem.equation = names[choice / 2 % names.size()];
  if (!problem.equation.empty()) problem.pde.clear();
  problem.f = next("0");
  problem.g = next("0");
  problem.domain[0].upper = next("1");
  for (const char* name : {"a", "K", "p"}) problem.parameters.emplace(name, next("2"));
  return problem;
}

void exercise(const specvmm::equations::Model& model) {
  std::mt19937 random(1);
  const auto state = specvmm::testing::random_state(random);
  for (const specvmm::Form form : {specvmm::Form::plain, specvmm::Form::elliptic}) {
    const auto equation = model.equation(form);
    for (const double share : {1.0, 0.5}) {
      equation->bind(model.parameters(), share);
      specvmm::testing::evaluate(*equation, model.parameters(), state);
    }
  }
  const auto scaled = model.load_parameter();
  if (!model.admits(model.parameters()) || (scaled && !model.parameters().contains(*scaled))) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  std::optional<specvmm::equations::Model> model;
  try {
    model.emplace(decode(data[0], std::string(data + 1, data + size)), data[0] >= 128);
  } catch (const specvmm::InvalidInput& error) {
    if (error.option().empty() || error.reason().empty()) std::abort();
    return 0;
  }
  exercise(*model);
  return 0;
}
