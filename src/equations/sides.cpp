#include "equations/sides.hpp"

#include <algorithm>
#include "equations/structure.hpp"
#include "formula/derivative.hpp"

namespace specvmm::equations {
namespace {

NaturalSide compile_side(Graph& graph, const ParsedSide& parsed, int side) {
  const NodeId whole = with_time_apart(graph, parsed.node);
  const std::vector<PositionPart> parts = position_parts(graph, whole);
  const NodeId root = with_coefficients(graph, whole, parts);
  auto slopes = formula::differentiate(graph, root);
  for (int a = 0; a < graph.dimension(); ++a) {
    const NodeId through_un =
        graph.make(formula::Op::multiply, graph.leaf(formula::Op::slot, normal_slot(a)), slopes[slope_slot]);
    slopes[formula::gradient_slot(a)] =
        graph.make(formula::Op::add, slopes[formula::gradient_slot(a)], through_un);
  }
  std::vector<NodeId> outputs{root};

  formula::Slots slots;
  for (int slot = 0; slot <= graph.dimension(); ++slot) {
    slots[slot] = slopes[slot] != Graph::zero;
    if (slots[slot]) outputs.push_back(slopes[slot]);
  }
  std::vector<Coefficient> coefficients;
  for (const PositionPart& part : parts)
    coefficients.push_back({formula::Formula(graph, part.node), part.is_source, "side", part.is_conditional});
  return {side / 2,
          side % 2,
          {graph, outputs},
          graph[root].depends.slots,
          slots,
          std::move(coefficients),
          {graph, std::array{parsed.rough_slope}}};
}

}  // namespace

Sides::Sides(ParsedProblem& parsed, std::bitset<6> poles) : ends_(parsed.sides.size() / 2), poles_(poles) {
  std::vector<NodeId> nodes;
  for (int k = 0; k < std::ssize(parsed.sides); ++k) {
    const ParsedSide& side = parsed.sides[k];
    ends_[k / 2][k % 2] = side.kind;
    names_.push_back(side.name);
    if (side.kind == spectral::End::natural) natural_.push_back(compile_side(parsed.graph, side, k));
    if (side.kind != spectral::End::value) continue;
    places_[k] = std::ranges::find(nodes, side.node) - nodes.begin();
    if (places_[k] < nodes.size()) continue;
    nodes.push_back(side.node);
    values_.push_back({{parsed.graph, side.node}, side.option, {}});
  }
  for (const geometry::Piece& piece : closed_pieces(1, 3))
    values_[value_on(piece) - values_.data()].pieces.push_back(piece);
}

spectral::Ends Sides::ends(int axis) const {
  return {is_diameter(axis) ? ends_[axis][1] : ends_[axis][0], ends_[axis][1]};
}

std::array<bool, 2> Sides::poles(int axis) const {
  return {poles_[2 * axis + (is_diameter(axis) ? 1 : 0)], poles_[2 * axis + 1]};
}

std::bitset<3> Sides::periodic_axes() const {
  std::bitset<3> axes;
  for (std::size_t a = 0; a < ends_.size(); ++a) axes[a] = ends_[a] == spectral::periodic;
  return axes;
}

std::vector<geometry::Piece> Sides::closed_pieces(int fewest, int most) const {
  std::vector<geometry::Piece> pieces = geometry::pieces(static_cast<int>(ends_.size()), fewest, most);
  for (std::size_t a = 0; a < ends_.size(); ++a)
    std::erase_if(pieces, [&](const geometry::Piece& piece) {
      return piece[a] != 0 && is_open(ends_[a][piece[a] > 0 ? 1 : 0]);
    });
  return pieces;
}

const Sides::Value* Sides::value_on(const geometry::Piece& piece) const {
  for (std::size_t a = 0; a < ends_.size(); ++a) {
    const int end = piece[a] > 0 ? 1 : 0;
    if (piece[a] != 0 && ends_[a][end] == spectral::End::value) return &values_[places_[2 * a + end]];
  }
  return nullptr;
}

bool Sides::values_use(std::string_view name) const {
  return std::ranges::any_of(values_, [&](const Value& value) { return value.formula.uses(name); });
}

bool Sides::use(std::string_view name) const {
  return values_use(name) || std::ranges::any_of(natural_, [&](const NaturalSide& side) {
           return side.tape.uses(name) ||
                  std::ranges::any_of(side.coefficients, [&](const Coefficient& coefficient) {
                    return coefficient.formula.uses(name);
                  });
         });
}

}  // namespace specvmm::equations
