#include "studies/resolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"
#include "solvers/gmres.hpp"
#include "spectral/spectrum.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::studies {
namespace {

constexpr int lowest_degree = 4;
constexpr int highest_fixed_degree = 4096;

/// The maps in use. Each about halves the spacing at the ends.
constexpr std::array<double, 7> map_steps{0, 1.2, 1.37, 1.48, 1.53, 1.552, 1.563};

double bytes_needed(double nodes, int dimension) {
  const int arrays = dimension == 2 ? 36 : 48;
  return 8 * nodes *
         (arrays + solvers::Gmres::restart_length(static_cast<std::size_t>(std::min(nodes, 1e15))));
}

}  // namespace

// Degrees whose interior nodes fill the kernels' vectors. Odd degrees put no node at the centre, where
// symmetric data tends to be singular.
int round_up(double degree) {
  const int step = degree <= 25 ? 4 : degree <= 65 ? 8 : degree <= 257 ? 16 : 64;
  return 1 + step * static_cast<int>(std::ceil((degree - 1) / step));
}

// A map is about right when the tail is as large in the middle as at the ends.
spectral::AxisMap next_map(spectral::AxisMap now, const spectral::Tail& tail) {
  if (tail.size() < 1e-13) return now;
  const double ratio = tail.ends / tail.middle;
  const std::ptrdiff_t change = ratio > 4 && now.q < 1.4 ? 2 : ratio > 1.5 ? 1 : ratio < 0.25 ? -1 : 0;
  const std::ptrdiff_t step = std::ranges::lower_bound(map_steps, now.q) - map_steps.begin();
  return {map_steps[std::clamp<std::ptrdiff_t>(step + change, 0, std::ssize(map_steps) - 1)]};
}

int highest_degree(int dimension) { return dimension == 2 ? 1025 : 257; }

double node_count(const Resolution& resolution) {
  double nodes = 1;
  for (const spectral::AxisSpec& axis : resolution) nodes *= axis.degree + 1.0;
  return nodes;
}

void check_degree(const std::vector<int>& degree, int dimension) {
  if (degree.empty()) return;
  if (degree.size() != 1 && std::ssize(degree) != dimension) {
    throw InvalidInput("degree", fmt::format("give one degree or {}, not {}", dimension, degree.size()));
  }
  const auto [lowest, highest] = std::ranges::minmax(degree);
  if (lowest < lowest_degree) {
    throw InvalidInput("degree", fmt::format("must be at least {}, not {}", lowest_degree, lowest));
  }
  const double bytes =
      bytes_needed(node_count(fixed_resolution(degree, dimension, Basis::legendre)), dimension);
  if (bytes > usable_memory()) {
    throw InvalidInput("degree",
                       fmt::format("{} needs about {:.3g} GB of memory in {}-D, and there are {:.3g} GB",
                                   fmt::join(degree, ","), bytes / 1e9, dimension, usable_memory() / 1e9));
  }
  if (highest > highest_fixed_degree) {
    throw InvalidInput("degree", fmt::format("must be at most {}, not {}", highest_fixed_degree, highest));
  }
}

Resolution coarsest(const galerkin::Data& data, Basis basis, std::array<int, 3> least) {
  const int dimension = data.model.dimension();
  const std::vector<Bounds> box = data.model.box(data.model.parameters());
  double shortest = box[0].upper - box[0].lower;
  for (const Bounds& side : box) shortest = std::min(shortest, side.upper - side.lower);
  Resolution resolution;
  for (int a = 0; a < dimension; ++a) {
    // Features at the ends of a long axis are as wide as the short one, and nodes there are N⁻² apart.
    const double aspect = std::min((box[a].upper - box[a].lower) / shortest, 100.0);
    int degree = std::max({static_cast<int>(13 * std::sqrt(aspect)), least[a], data.g.least_degree()[a],
                           data.bc_value.least_degree()[a]});
    for (const galerkin::Datum& datum : data.coefficients) degree = std::max(degree, datum.least_degree()[a]);
    resolution.push_back({basis, round_up(degree), {}});
  }
  return resolution;
}

Resolution fixed_resolution(const std::vector<int>& degree, int dimension, Basis basis) {
  Resolution resolution;
  for (int a = 0; a < dimension; ++a) resolution.push_back({basis, degree[degree.size() == 1 ? 0 : a], {}});
  return resolution;
}

// Every axis grows, so that the difference between two resolutions shows the error of each; but one whose
// tail is far below the others' grows only a little.
std::optional<Resolution> finer(const spectral::Grid& grid, const std::vector<spectral::Tail>& tails) {
  Resolution next = grid.resolution();
  const int limit = highest_degree(grid.dimension());
  for (int a = 0; a < grid.dimension(); ++a) {
    const bool is_ahead = tails[a].size() < 0.01 * spectral::largest(tails);
    const int now = next[a].degree;
    if (!is_ahead && now > 0.85 * limit) return std::nullopt;
    next[a].degree = std::max(now, std::min(limit, round_up(is_ahead ? now + 1 : 1.3 * now)));
    if (!is_ahead) next[a].map = next_map(next[a].map, tails[a]);
  }
  if (bytes_needed(node_count(next), grid.dimension()) > 0.8 * usable_memory()) return std::nullopt;
  return next;
}

}  // namespace specvmm::studies
