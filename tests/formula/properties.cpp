/// Properties of random formulas, from fixed seeds.
#include <doctest/doctest.h>

#include <random>

#include "formula/derivative.hpp"
#include "formula/names.hpp"
#include "formula/printer.hpp"
#include "formula/scope.hpp"
#include "formula/tape.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::formula {
namespace {

std::string random_formula(std::mt19937& random, int depth) {
  const auto pick = [&](const auto& choices) { return choices[random() % std::size(choices)]; };
  const auto inner = [&] { return random_formula(random, depth - 1); };
  if (depth == 0) {
    return std::string(random() % 4 == 0 ? pick(std::array{"a", "eps", "0.5", "2", "1", "0"})
                                         : pick(variables()).name);
  }
  const std::string first = inner();
  const unsigned shape = random() % 8;
  if (shape == 0)
    return fmt::format("-({})^{}", first, pick(std::array{"2", "3", "-1", "0.5", "-1.5", "0.3", "a"}));
  if (shape < 5) {
    const char* symbol = pick(std::array{"+", "+", "-", "-", "*", "*", "*", "/", "<", ">="});
    return fmt::format("({} {} {})", first, symbol, inner());
  }
  const Function function = pick(functions);
  std::string arguments = first;
  for (int k = 1; k < function.arguments; ++k) arguments += fmt::format(", {}", inner());
  return fmt::format("{}({})", function.name, arguments);
}

/// Calls `check(scope, root)` for each of `count` random formulas, but for those that are nowhere finite.
template <class Check>
void for_random_formulas(int count, Check check) {
  std::mt19937 random(7);
  int checked = 0;
  for (int trial = 0; trial < count; ++trial) {
    const std::string text = random_formula(random, 1 + trial % 4);
    CAPTURE(text);
    Scope scope(3, {{"eps", 0.25}}, {{"a", "0.7"}});
    NodeId root = no_node;
    try {
      root = scope.parse(text, "pde", Kind::equation);
    } catch (const InvalidInput& error) {
      REQUIRE(error.reason().starts_with("the value is not finite"));
      continue;
    }
    check(scope, root);
    ++checked;
  }
  CHECK(checked > 0.9 * count);
}

/// The slots, then the coordinates.
using States = std::array<std::vector<double>, slot_count + 3>;

States random_states(std::size_t count) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(-0.8, 1.6);
  States states;
  for (auto& column : states) {
    while (column.size() < count) column.push_back(uniform(random));
  }
  return states;
}

std::vector<std::vector<double>> run(Scope& scope, std::span<const NodeId> roots, const States& states) {
  Inputs inputs;
  for (int slot = 0; slot < slot_count; ++slot) inputs.jet[slot] = states[slot].data();
  for (int axis = 0; axis < 3; ++axis) inputs.points[axis] = states[slot_count + axis].data();
  std::vector<std::vector<double>> results(roots.size(), states[0]);
  std::vector<double*> outputs;
  for (auto& result : results) outputs.push_back(result.data());
  const Tape tape(scope.graph(), roots);
  std::vector<double> scalars;
  tape.bind(scope.numbers(), {}, scalars);
  tape.run(scalars, states[0].size(), inputs, outputs);
  return results;
}

/// The plain reference for a tape: one point at a time, with no arrays to share.
double interpret(const Graph& graph, NodeId id, const States& states, std::size_t i) {
  if (id == no_node) return 0;
  const Node& node = graph[id];
  if (node.depends.is_uniform()) return node.value;
  if (node.op == Op::slot) return states[node.index][i];
  if (node.op == Op::coordinate) return states[slot_count + node.index][i];
  const auto argument = [&](int k) { return interpret(graph, node.arguments[k], states, i); };
  if (node.op != Op::call) return apply(node.op, argument(0), argument(1), argument(2));
  std::array<double, slot_count + 1> results{};
  JetCall call{3, argument(0), 1, {}, &results.back()};
  for (int slot = 0; slot < slot_count; ++slot) {
    call.jet[slot] = &states[slot][i];
    call.derivatives[slot] = &results[slot];
  }
  node.function->evaluate(call);
  return results.back();
}

TEST_CASE("a printed formula parses to the same node") {
  for_random_formulas(2000, [](Scope& scope, NodeId root) {
    const std::string printed = testing::print(scope.graph(), root);
    if (printed.find("nan") != std::string::npos || printed.find("inf)") != std::string::npos) return;
    REQUIRE(scope.parse(printed, "pde", Kind::equation) == root);
  });
}

TEST_CASE("a tape agrees with a plain interpreter over several blocks") {
  const States states = random_states(531);
  for_random_formulas(300, [&](Scope& scope, NodeId root) {
    const auto values = run(scope, std::array{root, root}, states);
    for (std::size_t i = 0; i < values[0].size(); i += 5) {
      const double expected = interpret(scope.graph(), root, states, i);
      for (const double value : {values[0][i], values[1][i]}) {
        REQUIRE((std::isfinite(expected) ? value == doctest::Approx(expected).epsilon(1e-9)
                                         : !std::isfinite(value)));
      }
    }
  });
}

TEST_CASE("derivatives match differences") {
  const States states = random_states(8);
  int compared = 0;
  for_random_formulas(1500, [&](Scope& scope, NodeId root) {
    const auto slopes = run(scope, differentiate(scope.graph(), root), states);
    for (int slot = 0; slot < slot_count; ++slot) {
      const auto shifted = [&](double step) {
        States moved = states;
        for (double& entry : moved[slot]) entry += step;
        return run(scope, {&root, 1}, moved)[0];
      };
      constexpr double step = 1e-6;
      const auto behind = shifted(-step);
      const auto here = shifted(0);
      const auto ahead = shifted(step);
      for (std::size_t i = 0; i < here.size(); ++i) {
        // Differences say nothing at kinks, near poles or under rounding. There the two sides disagree.
        const double central = (ahead[i] - behind[i]) / (2 * step);
        const double bend = std::abs(ahead[i] - 2 * here[i] + behind[i]) / step;
        if (!(bend < 1e-4 && std::abs(here[i]) < 1e4)) continue;
        CAPTURE(slot);
        REQUIRE(slopes[slot][i] == doctest::Approx(central).epsilon(1e-5));
        compared += central != 0 ? 1 : 0;
      }
    }
  });
  CHECK(compared > 15000);
}

}  // namespace
}  // namespace specvmm::formula
