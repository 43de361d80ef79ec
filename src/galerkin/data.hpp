/// The problem's data as nodal values: sampled where it is smooth, projected where it is not.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "equations/model.hpp"
#include "galerkin/sampling.hpp"
#include "spectral/grid.hpp"

namespace specvmm::galerkin {

/// The inside of the box, or one of its faces, edges or corners. For each axis: −1 or +1 where the piece lies
/// at the lower or upper bound, 0 where it runs along the axis.
using Piece = std::array<int, 3>;

/// The pieces at which between `fewest` and `most` coordinates are fixed.
std::vector<Piece> pieces(int dimension, int fewest, int most);

/// Values with the error that quadrature left in them, relative to their size.
struct NodalValues {
  Vector values;
  double error = 0;
};

struct Demands {
  /// The relative accuracy wanted of a solution with rough data. With 0 the data is always sampled.
  double projection_tolerance = 0;
  /// False for data that the equation uses in only part of the box.
  bool finite = true;
};

/// One formula on some pieces of the box. For one thread at a time.
class Datum {
 public:
  /// Looks the formula over. Throws InvalidInput, naming `option`, where it is not finite.
  Datum(formula::Formula formula, std::string option, const std::vector<Piece>& where,
        const formula::Parameters& parameters, const std::vector<Bounds>& box, Demands demands);

  [[nodiscard]] const formula::Formula& formula() const { return formula_; }
  [[nodiscard]] bool is_rough() const { return !rough_.empty(); }
  /// The least degrees at which sampling sees the features of what is not projected.
  [[nodiscard]] const std::array<int, 3>& least_degree() const { return least_degree_; }

  /// At the interior nodes of one piece. Throws InvalidInput if a value is not finite.
  [[nodiscard]] NodalValues on(const spectral::Grid& grid, const formula::Parameters& parameters,
                               const Piece& piece = {}) const;
  /// Writes the values on each of its pieces into an array over all nodes, and returns the largest error.
  double fill(const spectral::Grid& grid, const formula::Parameters& parameters, Span full) const;

 private:
  /// Projections of the inside are slow, and paths come back to the same grids.
  struct Recent {
    spectral::Resolution resolution;
    formula::Parameters parameters;
    NodalValues values;
  };

  [[nodiscard]] NodalValues project(const BoxFunction& function, const spectral::Grid& grid,
                                    const Piece& piece) const;
  [[noreturn]] void refuse(const Point& point, int dimension) const;

  formula::Formula formula_;
  std::string option_;
  Demands demands_;
  std::vector<Piece> where_, rough_;
  std::array<int, 3> least_degree_{};
  mutable std::vector<Recent> recent_;
};

/// A model with its data looked over, ready to be put on any grid.
struct Data {
  /// `tolerance` is the relative accuracy wanted of the solution. Without `project_sources` the
  /// equation's coefficients are all sampled. Throws InvalidInput.
  Data(equations::Model problem_model, const formula::Parameters& parameters, double tolerance,
       bool project_sources = true);

  [[nodiscard]] bool is_rough() const;

  equations::Model model;
  Datum g;
  Datum bc_value;
  /// Those of the model's equation, in either form.
  std::vector<Datum> coefficients;
};

}  // namespace specvmm::galerkin
