#include "equations/parsed_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "equations/structure.hpp"
#include "formula/derivative.hpp"
#include "formula/scope.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {
namespace {

using formula::Kind;
using formula::Scope;

const Family* chosen_family(const Problem& problem) {
  if (problem.equation.empty() == problem.pde.empty()) {
    throw InvalidInput("equation", problem.pde.empty()
                                       ? "no equation is given. Use --equation NAME or --pde FORMULA."
                                       : "give either --equation or --pde, not both");
  }
  return problem.equation.empty() ? nullptr : &find_family(problem.equation);
}

void check_eps(double eps, const Family* family, int dimension) {
  if (!std::isfinite(eps)) throw InvalidInput("eps", fmt::format("{} is not a finite number", eps));
  if (eps >= 0 || family == nullptr) return;
  if (family->principal != &formula::plain_determinant) {
    throw InvalidInput("eps",
                       fmt::format("{} needs eps >= 0. A negative eps selects the concave solution, which "
                                   "only monge-ampere and gauss have, in 2-D.",
                                   family->name));
  }
  if (dimension != 2) {
    throw InvalidInput("eps",
                       "a negative eps selects the concave solution, but there is none in 1-D or 3-D, where "
                       "det(-A) = -det(A). Use eps >= 0.");
  }
}

formula::Externals externals_of(const std::map<std::string, Function>& functions,
                                const std::map<std::string, TimeFunction>& time_functions = {}) {
  formula::Externals externals;
  for (const auto& [name, function] : functions) {
    const auto timeless = [inner = function](std::size_t count, const formula::Points& points, double /*t*/,
                                             double* values) { inner(count, points, values); };
    externals.push_back({name, function ? TimeFunction(timeless) : nullptr});
  }
  for (const auto& [name, function] : time_functions) externals.push_back({name, function, true});
  return externals;
}

/// The problem's parameters, and the default of the family's own.
formula::Definitions with_default(const Problem& problem, const Family* family, int dimension) {
  formula::Definitions definitions = equations::definitions_of(problem.parameters);
  if (family == nullptr) return definitions;
  const FamilyParameter& parameter = family->parameter;
  if (parameter.name.empty() || definitions.contains(parameter.name) ||
      problem.functions.contains(std::string(parameter.name)) ||
      problem.time_functions.contains(std::string(parameter.name))) {
    return definitions;
  }
  if (parameter.fallback[dimension - 1].empty()) {
    throw InvalidInput(fmt::format("set {}", parameter.name),
                       fmt::format("{0} needs {1}, {2}. Give it with --{1} VALUE or --set {1}=VALUE.",
                                   family->name, parameter.name, parameter.description));
  }
  definitions.emplace(parameter.name, parameter.fallback[dimension - 1]);
  return definitions;
}

NodeId family_argument(Scope& scope, const Family& family) {
  const FamilyParameter& parameter = family.parameter;
  if (parameter.admits == nullptr) return Graph::zero;
  const NodeId id = scope.resolve(parameter.name);
  const formula::Node& node = scope.graph()[id];
  const bool is_number = node.depends.is_uniform();
  if (is_number && parameter.admits(node.value, scope.graph().dimension())) return id;
  throw InvalidInput(
      fmt::format("{} {}", node.op == formula::Op::external ? "data" : "set", parameter.name),
      fmt::format("{} needs a number {} {}, but it {}", family.name, parameter.name, parameter.description,
                  is_number ? fmt::format("is {}", node.value) : "varies over the domain"));
}

NodeId built_in_equation(Scope& scope, const Family& family, NodeId argument) {
  Graph& graph = scope.graph();
  const NodeId right = scope.parse(fmt::format(fmt::runtime(family.right_side), graph.dimension()),
                                   "equation", Kind::equation);
  const NodeId left = family.principal == nullptr ? Graph::zero : graph.call(*family.principal, argument);
  return graph.make(formula::Op::subtract, left, right);
}

/// False where the second derivatives cancel, or enter only through steps such as comparisons.
bool has_hessian_slope(Graph& graph, NodeId root) {
  const auto slopes = formula::differentiate(graph, root);
  return std::any_of(slopes.begin() + formula::hessian_slot(0, 0), slopes.end(),
                     [](NodeId slope) { return slope != Graph::zero; });
}

NodeId typed_equation(Scope& scope, const std::string& text) {
  const NodeId root = scope.parse(text, "pde", Kind::equation);
  const NodeId expanded = with_expanded_divergences(scope.graph(), root);
  if (!scope.graph()[expanded].depends.on_hessian()) {
    throw InvalidInput("pde", "the equation has no second derivative of u, such as uxx, lap or det");
  }
  if (!has_hessian_slope(scope.graph(), expanded)) {
    throw InvalidInput("pde",
                       "the second derivatives of u cancel, or appear only in a comparison or a step. "
                       "Join the two sides with a single =, as in lap = 1.");
  }
  return root;
}

/// Blanks a leading "ut =" or "u_t =", so that columns in messages stay right.
std::string without_rate(std::string text) {
  const std::size_t sign = text.find('=');
  std::string left = text.substr(0, sign);
  std::erase(left, ' ');
  if (sign != std::string::npos && (left == "ut" || left == "u_t")) text.replace(0, sign + 1, sign + 1, ' ');
  return text;
}

/// Whether there is an "=" that is no part of a comparison.
bool has_two_sides(std::string_view text) {
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[i] == '=' && text[i + 1] != '=' &&
        std::string_view("<>!=").find(text[i - 1]) == std::string_view::npos)
      return true;
  }
  return false;
}

[[noreturn]] void refuse_unused_f(const Family* family) {
  if (family == nullptr) {
    throw InvalidInput(
        "f", "f is not 0, but the typed equation does not use it. Write f in --pde, or leave --f out.");
  }
  throw InvalidInput("f", fmt::format("{} has no f. Give {} as {}, which may be a formula of position.",
                                      family->name, family->parameter.description, family->parameter.name));
}

}  // namespace

formula::Definitions definitions_of(const std::map<std::string, Expression>& parameters) {
  formula::Definitions definitions;
  for (const auto& [name, value] : parameters) definitions.emplace(name, value.text());
  return definitions;
}

ParsedProblem parse_problem(const Problem& problem, bool time_dependent, const Expression& initial) {
  const Family* family = chosen_family(problem);
  const DomainText domain = split_domain(problem);
  const int dimension = domain.dimension();
  check_eps(problem.eps, family, dimension);
  formula::Parameters built_in{{"eps", problem.eps}};
  if (time_dependent) built_in["t"] = 0;
  const formula::Definitions definitions = with_default(problem, family, dimension);
  const formula::Externals externals = externals_of(problem.functions, problem.time_functions);
  Scope scope(dimension, built_in, definitions, externals);

  ParsedProblem parsed{.graph = Graph(dimension), .family = family};
  parsed.f = scope.parse(problem.f.text(), "f", Kind::solution);
  scope.define_f(parsed.f);
  if (family != nullptr) parsed.argument = family_argument(scope, *family);
  const std::string pde = time_dependent ? without_rate(problem.pde) : problem.pde;
  parsed.is_rate = time_dependent && !has_two_sides(pde);
  parsed.equation =
      family != nullptr ? built_in_equation(scope, *family, parsed.argument) : typed_equation(scope, pde);
  if (parsed.f != Graph::zero && !scope.is_used("f")) refuse_unused_f(family);

  if (problem.obstacle) parsed.obstacle = scope.parse(problem.obstacle->text(), "obstacle", Kind::position);
  if (problem.obstacle && std::signbit(problem.eps)) throw InvalidInput("obstacle", "needs eps >= 0");
  parsed.g = scope.parse(problem.g.text(), "g", Kind::position);
  parsed.sides = parse_sides(problem, domain, scope, parsed.g);
  parsed.bc_value = scope.parse(problem.bc_value.text(), "bc-value", Kind::position);
  parsed.initial = scope.parse(initial.text(), "initial", Kind::position);
  if (problem.exact) parsed.exact = scope.parse(problem.exact->text(), "exact", Kind::position);
  parsed.domain = std::make_shared<const Domain>(domain, scope);

  for (const auto& [name, text] : definitions) {
    if (!scope.is_used(name)) parsed.warnings.push_back(fmt::format("the parameter '{}' is not used", name));
  }
  for (const formula::External& external : externals) {
    if (!scope.is_used(external.name))
      parsed.warnings.push_back(fmt::format("no formula uses the data '{}'", external.name));
  }
  for (const auto& [name, text] : definitions) parsed.definitions[name] = scope.resolve(name);
  parsed.numbers = scope.numbers();
  parsed.graph = std::move(scope.graph());
  return parsed;
}

CompiledFunction compile_function(const Expression& expression, const std::string& option, int dimension,
                                  const std::map<std::string, Expression>& parameters,
                                  const std::map<std::string, Function>& functions) {
  formula::Scope scope(dimension, {}, definitions_of(parameters), externals_of(functions));
  const formula::NodeId root = scope.parse(expression.text(), option, formula::Kind::position);
  return {formula::Formula(scope.graph(), root), scope.numbers()};
}

}  // namespace specvmm::equations
