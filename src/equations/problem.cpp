#include "specvmm/problem.hpp"

#include <fmt/core.h>

#include "equations/model.hpp"

namespace specvmm {

Expression::Expression(double value) : text_(fmt::format("{}", value)) {}

std::vector<Bounds> validate(const Problem& problem) {
  const equations::Model model(problem);
  return model.box(model.parameters());
}

}  // namespace specvmm
