#pragma once

#include <array>
#include <string>
#include <vector>
#include "formula/enclosure.hpp"
#include "geometry/mesh.hpp"

namespace specvmm::data {

using formula::Extent;
using formula::time_axis;

/// A cell that holds part of something narrow. Its axes are the region's.
struct Feature {
  /// In the coordinates of cell_of.
  Extent cell{};
  /// Along each axis of space, about how wide that is: infinite where it is broad, and 0 if it is too narrow
  /// to measure.
  std::array<double, 3> width{};
  /// The formula's values in and around it.
  Bounds values{};
  /// The cell's middle, its physical sides, and the length there of a unit of each position.
  spectral::Point position{}, point{}, sides{}, stretch{};
};

struct Features {
  std::vector<Feature> narrow;
  /// From the first time to the last. Between two of them no subexpression does more than its samples show.
  std::vector<double> times;
};

/// The cell that holds a piece of a region during some time. Its coordinates are points in a box, and else
/// positions. in_cells gives formulas in those, at these parameters. The region must outlive the result.
Extent cell_of(const geometry::Region& region, const geometry::Piece& piece, Bounds time = {0, 0});

formula::Enclosure in_cells(const formula::Enclosure& formulas, const formula::Parameters& parameters,
                            const geometry::Region& region);
/// Without its outer 1e-8, where formulas tell the sides apart by tests like x < 1e-9.
Extent without_rim(Extent cell);

/// Finds what sampling can miss, however narrow or faint. Cells are halved until the bounds on each
/// subexpression are close to its values around the cell, or it is too smooth there to hide anything. Poles
/// are left out, as their skirts show them, and so are callers' functions, which have no bounds. An axis of
/// the domain may be a single point. With `in_time`, only what depends on time is looked at.
Features find_features(const formula::Enclosure& formulas, const Extent& domain, bool in_time = false);

/// Whether the formula is sure to be the same at every angle and latitude of a curved region.
bool is_radial(const formula::Formula& formula, const formula::Parameters& parameters,
               const geometry::Region& region);

/// The narrow ones in a cell of a region, with their places and physical sizes. Where the cell has only one
/// angle, they go all the way round.
std::vector<Feature> narrow_features(const formula::Formula& formula, const formula::Parameters& parameters,
                                     const geometry::Region& region, const Extent& cell);

/// Along one axis of a cell, the shortest intervals in which a subexpression that varies only along that axis
/// has a jump or a kink.
std::vector<Bounds> find_switches(const formula::Enclosure& formulas, const Extent& domain, int axis);

/// An error that comparing degrees cannot show, since they all miss its cause.
struct Unseen {
  double error = 0;
  /// If that is a narrow feature: the degrees that begin to see it, and where it is, for people.
  std::array<double, 3> degree{};
  std::string feature{};
  /// If it is at the centre of a disc or a ball: its width in positions. The degree is then for a diameter
  /// that is focused there.
  double focus_width = 0;

  /// Adds the errors, and keeps the cause of the larger.
  void add(const Unseen& other);
  /// The same for the error that a feature causes.
  void add(double effect, const Feature& cause, const geometry::Region& region);
};

/// A feature at one position, without a size.
Feature feature_at(const geometry::Region& region, const spectral::Point& position);

/// Whether the mesh has two nodes across the feature.
bool resolves(const geometry::Mesh& mesh, const Feature& feature);

}  // namespace specvmm::data
