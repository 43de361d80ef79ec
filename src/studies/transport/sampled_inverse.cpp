#include "studies/transport/sampled_inverse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "geometry/local_interpolant.hpp"
#include "refinement/resolution.hpp"
#include "studies/transport/map_frame.hpp"

namespace specvmm::studies {
namespace {

using geometry::Field;
using Planar = std::array<Vector, 2>;

/// The value, the gradient and the Hessian.
constexpr std::array<std::array<int, 3>, 6> jet_orders{{{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}}};

class Preimages {
 public:
  explicit Preimages(const Field& potential) : potential_(potential) {
    if (!potential.mesh().is_curved()) local_.emplace(potential);
  }

  /// Moves x to where the gradient is y, by Newton's method, and returns x·y − u(x).
  Vector find(const Planar& y, Planar& x, double accuracy) const {
    const geometry::Region& region = potential_.region();
    Vector values(x[0].size());
    std::vector<std::size_t> open(values.size());
    std::iota(open.begin(), open.end(), 0);
    for (int step = 0; step < 40 && !open.empty(); ++step) {
      const std::array<Vector, 6> jets = jets_at(x, open);
      std::vector<std::size_t> still;
      for (std::size_t k = 0; k < open.size(); ++k) {
        const std::size_t i = open[k];
        const std::array miss{y[0][i] - jets[1][k], y[1][i] - jets[2][k]};
        const double determinant = jets[3][k] * jets[5][k] - jets[4][k] * jets[4][k];
        const double size = std::abs(jets[3][k]) + std::abs(jets[5][k]);
        std::array move{miss[0] / size, miss[1] / size};
        if (determinant > 0 && jets[3][k] > 0)
          move = {(jets[5][k] * miss[0] - jets[4][k] * miss[1]) / determinant,
                  (jets[3][k] * miss[1] - jets[4][k] * miss[0]) / determinant};
        const double damping =
            std::min(1.0, region.longest() / (4 + step * step) / std::hypot(move[0], move[1]));
        const geometry::Point next = region.point(
            region.locate({x[0][i] + damping * move[0], x[1][i] + damping * move[1], 0}).position);
        move = {next[0] - x[0][i], next[1] - x[1][i]};
        values[i] =
            x[0][i] * y[0][i] + x[1][i] * y[1][i] - jets[0][k] + (miss[0] * move[0] + miss[1] * move[1]) / 2;
        for (const int a : {0, 1}) x[a][i] = next[a];
        if (std::hypot(move[0], move[1]) > std::sqrt(accuracy * region.longest()) / 30) still.push_back(i);
      }
      open = std::move(still);
    }
    return values;
  }

 private:
  std::array<Vector, 6> jets_at(const Planar& x, const std::vector<std::size_t>& which) const {
    Planar points;
    for (const std::size_t i : which) {
      for (const int a : {0, 1}) points[a].push_back(x[a][i]);
    }
    std::array<Vector, 6> jets;
    jets.fill(points[0]);
    for (std::size_t k = 0; k < jets.size() && !local_; ++k)
      geometry::sample_scattered(potential_, {points[0], points[1]}, jet_orders[k], jets[k]);
    for (std::size_t i = 0; i < which.size() && local_; ++i) {
      const geometry::Taylor at = (*local_)({points[0][i], points[1][i], 0});
      const std::array all{at.value + potential_.offset(),
                           at.gradient[0],
                           at.gradient[1],
                           at.hessian[0][0],
                           at.hessian[0][1],
                           at.hessian[1][1]};
      for (std::size_t k = 0; k < jets.size(); ++k) jets[k][i] = all[k];
    }
    return jets;
  }

  const Field& potential_;
  std::optional<geometry::LocalInterpolant> local_;
};

/// Points of the second region, and those of the first that go there.
struct Pairs {
  spectral::Coordinates positions;
  Planar preimages{};
  /// Of the transform.
  Vector values{};

  double distance_to(const Field& transform) const {
    double largest = 0;
    for (const int a : {0, 1}) {
      Vector misses = transform.at_positions(positions, jet_orders[1 + a]);
      combine(1, misses, -1, preimages[a], misses);
      largest = std::max(largest, max_abs(misses));
    }
    return largest;
  }
};

/// By symmetry the gradient can be right at all nodes of a grid that is far too coarse. It is least right at
/// the images of a box's corners, where it is singular.
spectral::Coordinates positions_between_nodes(const Field& potential, const geometry::Region& onto) {
  spectral::Coordinates positions{spectral::evenly_spaced({-1, 1}, 10), spectral::evenly_spaced({-1, 1}, 38)};
  if (potential.mesh().is_curved()) return positions;
  const spectral::Coordinates corners{{-1, 1}, {-1, 1}};
  const Planar images{potential.at_positions(corners, jet_orders[1]),
                      potential.at_positions(corners, jet_orders[2])};
  for (std::size_t k = 0; k < images[0].size(); ++k)
    positions[1].push_back(onto.locate({images[0][k], images[1][k], 0}).position[1]);
  return positions;
}

}  // namespace

SampledInverse sample_inverse(const Field& potential, const std::shared_ptr<const geometry::Region>& onto,
                              double tolerance, double most_nodes) {
  const Preimages preimages(potential);
  const geometry::Region& from = potential.region();
  std::optional<SampledInverse> best;
  const auto pairs_at = [&](spectral::Coordinates positions) {
    Pairs pairs{std::move(positions)};
    const std::vector<Vector> y = onto->points(pairs.positions);
    Planar& x = pairs.preimages;
    for (const int a : {0, 1})
      x[a] = best ? best->potential.at_positions(pairs.positions, jet_orders[1 + a])
                  : Vector(y[0].size(), from.point({})[a]);
    for (std::size_t i = 0; i < x[0].size(); ++i) {
      const geometry::Point inside = from.point(from.locate({x[0][i], x[1][i], 0}).position);
      for (const int a : {0, 1}) x[a][i] = inside[a];
    }
    pairs.values = preimages.find({y[0], y[1]}, x, tolerance / 100);
    return pairs;
  };
  const Pairs between = pairs_at(positions_between_nodes(potential, *onto));
  std::optional<spectral::Resolution> next = open_resolution(*onto, Basis::chebyshev);
  for (int worse = 0; next && worse < 2 && (!best || refinement::node_count(*next) <= most_nodes);) {
    const geometry::Mesh mesh(*next, onto);
    const Pairs nodes = pairs_at(mesh.active_positions());
    Vector values(mesh.full().size());
    mesh.scatter(nodes.values.data(), values.data());
    SampledInverse level{{mesh, std::move(values)}};
    level.error = 2 * std::max(nodes.distance_to(level.potential), between.distance_to(level.potential));
    next = level.error <= tolerance ? std::nullopt
                                    : refinement::finer(*next, worse > 0 ? std::vector<spectral::Tail>()
                                                                         : level.potential.tails());
    for (std::size_t a = 0; next && a < next->size(); ++a) (*next)[a].map = {};
    worse = best && level.error >= best->error ? worse + 1 : 0;
    if (worse == 0) best = std::move(level);
  }
  return std::move(*best);
}

}  // namespace specvmm::studies
