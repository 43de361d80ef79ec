#pragma once

#include <bitset>
#include <vector>
#include "equations/equation.hpp"
#include "equations/parsed_problem.hpp"
#include "formula/enclosure.hpp"
#include "formula/tape.hpp"
#include "geometry/region.hpp"

namespace specvmm::equations {

/// A side with a condition on its slope.
struct NaturalSide {
  int axis = 0;
  int end = 0;
  /// Its outputs are the outward slope that the condition wants, and that slope's derivative by each of
  /// `slots`. Its one setting is the side's penalty.
  formula::Tape tape;
  /// Of u and its gradient: those that the tape reads, and those that the slope varies with.
  formula::Slots reads, slots;

  std::vector<Coefficient> coefficients;
  formula::Enclosure enclosure;
};

/// What holds on each side of the domain.
class Sides {
 public:
  /// A formula for u, and the pieces of the boundary that have it.
  struct Value {
    formula::Formula formula;
    std::string option;
    std::vector<geometry::Piece> pieces;
  };

  Sides() = default;
  /// `poles` has a bit for each side.
  Sides(ParsedProblem& parsed, std::bitset<6> poles);

  [[nodiscard]] spectral::Ends ends(int axis) const;
  [[nodiscard]] const std::string& name(int axis, int end) const { return names_[2 * axis + end]; }
  /// As spectral::AxisSpec::poles.
  [[nodiscard]] std::array<bool, 2> poles(int axis) const;
  [[nodiscard]] std::bitset<3> periodic_axes() const;
  [[nodiscard]] bool are_all_given() const {
    return std::ranges::count(ends_, spectral::dirichlet) == std::ssize(ends_);
  }
  /// The pieces with between `fewest` and `most` fixed positions, all on sides where u is given. The other
  /// sides' nodes count with what they border.
  [[nodiscard]] std::vector<geometry::Piece> closed_pieces(int fewest, int most) const;

  [[nodiscard]] const std::vector<Value>& values() const { return values_; }
  /// That of the first side which holds the piece and gives u; null if there is none.
  [[nodiscard]] const Value* value_on(const geometry::Piece& piece) const;
  [[nodiscard]] const std::vector<NaturalSide>& natural() const { return natural_; }

  [[nodiscard]] bool values_use(std::string_view name) const;
  /// Whether any side's formula does.
  [[nodiscard]] bool use(std::string_view name) const;

 private:
  /// Its lower end is its upper one again.
  [[nodiscard]] bool is_diameter(int axis) const { return names_[std::size_t{2} * axis].empty(); }

  std::vector<std::string> names_;
  std::vector<spectral::Ends> ends_;
  std::bitset<6> poles_;
  std::vector<Value> values_;
  /// For each side, its place among the values.
  std::array<std::size_t, 6> places_{};
  std::vector<NaturalSide> natural_;
};

}  // namespace specvmm::equations
