#pragma once

#include <functional>
#include <memory>
#include <optional>
#include "geometry/plane_map.hpp"

/// From a closed curve to a map of the disc onto its inside.
namespace specvmm::geometry {

/// The points of a curve at these angles, which run from 0 to 2π.
using Curve = std::function<std::vector<Complex>(const std::vector<double>& angles)>;

/// How the boundary Σ cₖ e^(ikθ) is continued inside. By default that is Σ cₖ ρ^|k| e^(ikθ), which never
/// folds on a convex region.
struct Recipe {
  /// Whether the curve is first parametrised by the angle about its centroid.
  bool is_polar = false;
  /// If positive, all but a small disc fades inward like ρ^(2 · power). For a radius R(θ) some power works.
  int power = 0;
  /// The centre's image moves by this share of the region's size, which suits a bent region.
  Complex shift{};
  /// The angle starts here, so that the axes of the nearest ellipse are those of the disc.
  double phase = 0;
};

std::shared_ptr<const PlaneMap> ellipse_map(double a, double b, Complex centre);

/// Follows the recipe if there is one and it works, so that the map moves smoothly with the curve, and
/// otherwise finds one. Throws InvalidInput for "domain", with the place, unless the curve is closed, smooth
/// and simple.
std::shared_ptr<const PlaneMap> map_inside(const Curve& curve, std::optional<Recipe>& recipe);

}  // namespace specvmm::geometry
