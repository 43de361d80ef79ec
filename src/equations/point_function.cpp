#include "equations/point_function.hpp"

#include "formula/scope.hpp"

namespace specvmm::equations {

Function compile_function(const Expression& expression, const std::string& option, int dimension,
                          const std::map<std::string, Expression>& parameters,
                          const std::map<std::string, Function>& functions) {
  formula::Definitions definitions;
  for (const auto& [name, value] : parameters) definitions.emplace(name, value.text());
  formula::Scope scope(dimension, {}, definitions, functions);
  const formula::NodeId root = scope.parse(expression.text(), option, formula::Kind::position);
  return [compiled = formula::Formula(scope.graph(), root), numbers = scope.numbers()](
             std::size_t count, const formula::Points& points, double* values) {
    compiled.evaluate(numbers, count, points, values);
  };
}

}  // namespace specvmm::equations
