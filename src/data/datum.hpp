/// The problem's data as nodal values: sampled where it is smooth, projected where it is not.
#pragma once

#include <array>
#include <string>
#include <vector>

#include <bitset>
#include "data/features.hpp"
#include "data/projection.hpp"
#include "data/region_function.hpp"
#include "geometry/field.hpp"
#include "spectral/grid.hpp"

namespace specvmm::data {

using geometry::Piece;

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
  /// For data that depends on time: when to survey it. The last is the end.
  std::vector<double> instants{};
  /// False for data that acts only through its integrals over sides, which their rims do not change.
  bool has_rims = true;
  /// Whether its integral matters, so that samples beside a jump give way to means.
  bool is_source = false;
  /// The axes whose ends meet, so that a jump or a kink there counts.
  std::bitset<3> periodic{};
};

/// One formula on some pieces of a region. For one thread at a time.
class Datum {
 public:
  /// Looks the formula over. Throws InvalidInput, naming `option`, where it is not finite.
  Datum(formula::Formula formula, std::string option, const std::vector<Piece>& where,
        const formula::Parameters& parameters, const geometry::Region& region, Demands demands);

  [[nodiscard]] const formula::Formula& formula() const { return formula_; }
  [[nodiscard]] const std::vector<Piece>& pieces() const { return where_; }
  [[nodiscard]] bool is_rough() const { return !rough_.empty(); }
  /// The least degrees at which sampling sees the features of what is not projected.
  [[nodiscard]] const std::array<int, 3>& least_degree() const { return least_degree_; }

  /// At the active nodes of one piece. Throws InvalidInput if a value is not finite.
  [[nodiscard]] NodalValues on(const geometry::Mesh& mesh, const formula::Parameters& parameters,
                               const Piece& piece = {}) const;
  /// Writes the values on each of its pieces into an array over all nodes, and returns the largest error.
  double fill(const geometry::Mesh& mesh, const formula::Parameters& parameters, Span full) const;
  /// For boundary values: their largest distance from a field, between the nodes too.
  [[nodiscard]] double misfit(const geometry::Field& field, const formula::Parameters& parameters) const;
  /// The narrow features that the formula has on its pieces at these parameters.
  [[nodiscard]] std::vector<const Feature*> features(const geometry::Region& region,
                                                     const formula::Parameters& parameters) const;
  /// Whether it had any, at any time, when it was last asked.
  [[nodiscard]] bool has_features() const { return !features_.empty(); }

 private:
  /// Projections of the inside are slow, and paths come back to the same grids.
  struct Recent {
    spectral::Resolution resolution;
    formula::Parameters parameters;
    NodalValues values;
  };

  [[nodiscard]] NodalValues project(const RegionFunction& function, const geometry::Mesh& mesh,
                                    const formula::Parameters& parameters, const Piece& piece) const;
  [[nodiscard]] NodalValues project_split(const RegionFunction& function, const spectral::Axis& axis) const;
  [[nodiscard]] NodalValues project(const spectral::Grid& grid, const Sampler& samples) const;
  void survey_piece(const Piece& piece, const formula::Parameters& parameters,
                    const geometry::Region& region);
  /// The part of a piece that shows all of the formula: for a radial one, that at one angle.
  [[nodiscard]] Piece essential(Piece piece, const formula::Parameters& parameters,
                                const geometry::Region& region) const;
  /// Finds the features on one piece, and says whether there are any.
  bool add_features(const Piece& piece, const formula::Parameters& parameters,
                    const geometry::Region& region) const;
  [[noreturn]] void refuse(const geometry::Region& region, const Point& position) const;

  formula::Formula formula_;
  std::string option_;
  Demands demands_;
  std::vector<Piece> where_, rough_;
  std::array<int, 3> least_degree_{};
  mutable std::vector<Recent> recent_;
  /// With the parameters and the bounds that they were found at.
  mutable std::vector<Feature> features_;
  mutable std::vector<double> searched_at_;
};

}  // namespace specvmm::data
