/// Reads the formulas of a Problem into one graph, and refuses what does not fit together.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "equations/family.hpp"
#include "equations/parsed_sides.hpp"
#include "equations/structure.hpp"
#include "formula/scope.hpp"
#include "specvmm/problem.hpp"

namespace specvmm::equations {

struct ParsedProblem {
  Graph graph;
  /// Null for a typed equation.
  const Family* family = nullptr;
  /// F, either way round if it was typed.
  NodeId equation = Graph::zero;
  std::optional<NodeId> obstacle{};
  /// The family's parameter, if that is one number.
  NodeId argument = Graph::zero;
  NodeId f = Graph::zero;
  NodeId g = Graph::zero;
  /// The lower and the upper of each axis in turn.
  std::vector<ParsedSide> sides{};
  NodeId bc_value = Graph::zero;
  NodeId initial = Graph::zero;
  /// Whether F was typed as the value of u_t.
  bool is_rate = false;
  std::optional<NodeId> exact{};
  std::shared_ptr<const Domain> domain{};
  /// The node of each of the problem's parameters.
  std::map<std::string, NodeId> definitions{};
  formula::Parameters numbers{};
  std::vector<std::string> warnings{};
};

formula::Definitions definitions_of(const std::map<std::string, Expression>& parameters);

/// Throws InvalidInput.
ParsedProblem parse_problem(const Problem& problem, bool time_dependent, const Expression& initial);

/// A stand-alone formula of position with its parameters' values. It is thread-safe, and serves as a
/// Function.
struct CompiledFunction {
  formula::Formula formula;
  formula::Parameters numbers;

  void operator()(std::size_t count, const formula::Points& points, double* values) const {
    formula.evaluate(numbers, count, points, values);
  }
};

/// It may use the parameters and the functions. Throws InvalidInput for `option`, or for a parameter or
/// function at fault.
CompiledFunction compile_function(const Expression& expression, const std::string& option, int dimension,
                                  const std::map<std::string, Expression>& parameters,
                                  const std::map<std::string, Function>& functions);

}  // namespace specvmm::equations
