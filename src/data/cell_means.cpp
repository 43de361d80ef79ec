#include "data/cell_means.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include "base/deadline.hpp"
#include "geometry/box.hpp"

namespace specvmm::data {

void average_across_jumps(const RegionFunction& function, const formula::Enclosure& formula, double t,
                          const geometry::Mesh& mesh, Span values) {
  if (std::ranges::none_of(formula.steps(), formula::may_jump, &formula::Enclosure::Step::op)) return;
  const int parts = std::array{1024, 32, 8}[mesh.dimension() - 1];
  std::vector<Bounds> bounds;
  spectral::for_each_node(mesh.active(), [&](std::size_t node, std::array<int, 3> index) {
    if (node % 4096 == 0) Deadline::current().check();
    std::array<Bounds, 3> positions{};
    for (int a = 0; a < mesh.dimension(); ++a) positions[a] = mesh.axis(a).cell(index[a]);
    const auto [x, y, z] = mesh.region().enclose(positions);
    formula.bound({x, y, z, {t, t}}, bounds);
    bool jumps = false;
    for (std::size_t k = 0; k < bounds.size() && !jumps; ++k)
      jumps = formula::may_jump(formula.steps()[k].op) && !formula.steps()[k].is_opaque &&
              formula.may_switch(k, bounds);
    if (!jumps) return;
    spectral::Coordinates midpoints(mesh.dimension());
    for (int a = 0; a < mesh.dimension(); ++a) {
      for (int k = 0; k < parts; ++k)
        midpoints[a].push_back(std::lerp(positions[a].lower, positions[a].upper, (k + 0.5) / parts));
    }
    const Vector samples = function.sample(midpoints);
    const double mean = std::reduce(samples.begin(), samples.end()) / static_cast<double>(samples.size());
    if (std::isfinite(mean)) values[node] = mean;
  });
}

}  // namespace specvmm::data
