#include "equations/parsed_sides.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include "base/suggest.hpp"
#include "equations/structure.hpp"
#include "formula/derivative.hpp"
#include "formula/lexer.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::equations {
namespace {

using formula::Graph;
using formula::NodeId;
using formula::Op;
using spectral::End;

/// The pieces between commas or blanks, in lower case.
std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char c : text) {
    if (c == ',' || c == ' ' || c == '\t') {
      words.emplace_back();
    } else {
      words.back() += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    }
  }
  std::erase(words, "");
  return words;
}

void mark_periodic(const std::string& text, std::vector<ParsedSide>& sides) {
  const std::string_view axes = std::string_view("xyz").substr(0, sides.size() / 2);
  for (const std::string& word : words_of(text)) {
    if (sides[1].name == "outer" && (word != "z" || sides.back().name.empty()))
      throw InvalidInput("periodic", "of a curved domain, only a cylinder's z can be periodic");
    const std::size_t axis = word.size() == 1 ? axes.find(word) : std::string_view::npos;
    if (axis == std::string_view::npos) {
      throw InvalidInput("periodic",
                         fmt::format("'{}' is not an axis of this {}-D box. The choices are {}.",
                                     formula::printable(word), axes.size(), fmt::join(axes, ", ")));
    }
    sides[2 * axis].kind = sides[2 * axis + 1].kind = End::periodic;
  }
}

/// "all" leaves out the periodic ones.
std::vector<int> sides_named(std::string_view text, const std::vector<ParsedSide>& sides) {
  std::vector<std::string> known;
  for (const ParsedSide& side : sides) known.push_back(side.name);
  std::erase(known, "");
  known.emplace_back("all");
  std::vector<int> named;
  for (const std::string& word : words_of(text)) {
    if (std::ranges::count(known, word) == 0) {
      throw InvalidInput("side",
                         fmt::format("unknown side '{}'.{} This {}-D {} has {}.", formula::printable(word),
                                     suggestion(word, known), sides.size() / 2,
                                     sides[1].name == "outer" ? "domain" : "box", fmt::join(known, ", ")));
    }
    const std::size_t before = named.size();
    for (int side = 0; side < std::ssize(sides); ++side) {
      if ((word == "all" || word == sides[side].name) && sides[side].kind != End::periodic)
        named.push_back(side);
    }
    if (named.size() == before) {
      throw InvalidInput(
          "side", word == "all"
                      ? "every axis is periodic, so there is no side to give a condition"
                      : fmt::format("{} is on the periodic axis {}, which has no sides", word, word[0]));
    }
  }
  return named;
}

// One Newton step for B = 0 in the outward slope, which is exact where B is linear in it. Where u's own part
// in B outweighs the slope's, even on the scale of the penalty, the step is in u.
ParsedSide natural_side(Graph& graph, NodeId condition, NodeId slope, NodeId by_slope, NodeId by_value) {
  const auto unless_zero = [&](NodeId node, NodeId other) {
    return graph.make(Op::select, graph.make(Op::equal, node, Graph::zero), other, node);
  };
  const auto wanted = [&](NodeId divisor) {
    return graph.make(Op::subtract, slope,
                      graph.make(Op::divide, condition, unless_zero(divisor, Graph::one)));
  };
  const NodeId scaled = graph.make(Op::divide, by_value, graph.leaf(Op::setting, 0));
  const NodeId is_value = graph.make(Op::less, graph.make(Op::abs, by_slope), graph.make(Op::abs, scaled));
  const NodeId divisor =
      by_value == Graph::zero ? by_slope : graph.make(Op::select, is_value, scaled, by_slope);

  return {End::natural, wanted(divisor), wanted(unless_zero(by_slope, by_value)), "side"};
}

/// On a flat side.
formula::Scope::Normal normal_of(Graph& graph, int side) {
  formula::Scope::Normal normal{};
  normal[side / 2] = graph.constant(side % 2 == 0 ? -1 : 1);
  normal.back() =
      graph.make(Op::multiply, normal[side / 2], graph.leaf(Op::slot, formula::gradient_slot(side / 2)));
  return normal;
}

/// `curved_axes` is the number of coordinates in which a curved side's normal has a part; 0 for a flat side.
ParsedSide parse_condition(formula::Scope& scope, const std::string& text, const std::string& name, int side,
                           int curved_axes) {
  if (words_of(text) == std::vector<std::string>{"free"}) return {End::free};
  Graph& graph = scope.graph();
  const auto refuse = [&](std::string_view fault) {
    throw InvalidInput("side", fmt::format("the condition on {} {}", name, fault));
  };
  const auto parse = [&](const formula::Scope::Normal& normal) {
    scope.set_normal(normal);
    const NodeId root = scope.parse(text, "side", formula::Kind::equation);
    scope.set_normal({});
    return root;
  };
  const NodeId slot = graph.leaf(Op::slot, formula::gradient_slot(0));
  if (graph[parse({slot, slot, slot, slot})].depends.on_hessian())
    refuse(
        "has a second derivative. It may use u and its gradient; write free to impose the equation itself.");
  formula::Scope::Normal normal = curved_axes == 0 ? normal_of(graph, side) : formula::Scope::Normal{};
  for (int a = 0; a < curved_axes; ++a) normal[a] = graph.leaf(Op::slot, normal_slot(a));
  if (curved_axes > 0) normal.back() = graph.leaf(Op::slot, slope_slot);
  const NodeId condition = parse(normal);

  const auto slopes = formula::differentiate(graph, condition);
  const NodeId by_value = slopes[formula::value_slot];
  NodeId by_slope = slopes[slope_slot];
  for (int a = 0; a < 3; ++a)
    by_slope =
        graph.make(Op::add, by_slope, graph.make(Op::multiply, normal[a], slopes[formula::gradient_slot(a)]));
  if (std::ranges::count(slopes, Graph::zero) == formula::slot_count)
    refuse(graph[condition].depends.slots.any()
               ? "is a comparison, not an equation. Join its two sides with a single =."
               : "has neither u nor its gradient. Write it as u = ..., un = ... or free.");
  if (by_value == Graph::zero && by_slope == Graph::zero)
    refuse("has neither u nor its derivative across that side, un");
  if (graph[condition].depends.slots == formula::Slots(1) && graph[by_value].depends.slots.none()) {
    const NodeId at_zero = at_zero_jet(graph, condition);
    return {End::value, graph.make(Op::divide, graph.make(Op::negate, at_zero), by_value), Graph::zero,
            "side"};
  }
  const NodeId slope = normal.back();
  return natural_side(graph, condition, slope, by_slope, by_value);
}

}  // namespace

std::vector<ParsedSide> parse_sides(const Problem& problem, const DomainText& domain, formula::Scope& scope,
                                    NodeId g) {
  std::vector<ParsedSide> sides;
  for (const std::string& name : domain.side_names())
    sides.push_back({name.empty() ? End::periodic : End::value, g, Graph::zero, "g", name});
  mark_periodic(problem.periodic, sides);
  for (const std::string& entry : problem.side) {
    const std::size_t colon = entry.find(':');
    const std::vector<int> named =
        colon == std::string::npos ? std::vector<int>() : sides_named(entry.substr(0, colon), sides);
    if (named.empty()) {
      throw InvalidInput("side",
                         fmt::format("'{}' names no side. Write NAMES: CONDITION, as in \"xmin: un = 0\".",
                                     formula::printable(entry)));
    }
    for (const int side : named) {
      const std::string name = sides[side].name;
      const int curved_axes = domain.kind == ShapeKind::box || side > 1 ? 0 : domain.is_solid() ? 3 : 2;
      sides[side] = parse_condition(scope, entry.substr(colon + 1), name, side, curved_axes);
      sides[side].name = name;
    }
  }
  return sides;
}

}  // namespace specvmm::equations
