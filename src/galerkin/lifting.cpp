#include "galerkin/lifting.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "galerkin/fast_diagonalisation.hpp"

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;
using spectral::Grid;

/// The interior values of the harmonic function with the boundary values of `full`.
Vector harmonic_interior(const Grid& grid, const Vector& full) {
  Vector values(grid.interior().size());
  bool is_zero = true;
  for (int a = 0; a < grid.dimension(); ++a) {
    const Vector faces = grid.faces(a, full.data());
    if (max_abs(faces) == 0) continue;
    is_zero = false;
    grid.axis(a).end_source().add(grid.interior().with(a, 2), a, faces.data(), values.data(),
                                  -std::pow(grid.metric(a), 2));
  }
  if (is_zero) return values;
  Vector work(values.size());
  FastDiagonalisation(grid, Ends::dirichlet, {{1, 1, 1}}).solve(values, values, work);
  return values;
}

Vector face_terms(const Grid& grid, int a, const formula::Jet& jet, Condition condition) {
  const spectral::Shape shape = grid.interior().with(a, 2);
  Vector sum(shape.size());
  for (int b = 0; b < grid.dimension(); ++b) {
    if (b != a || condition == Condition::neumann)
      combine(1, sum, 1, grid.faces(a, jet[hessian_slot(b, b)]), sum);
  }
  if (condition == Condition::neumann) {
    const Vector slope = grid.faces(a, jet[formula::gradient_slot(a)]);
    for (const int side : {0, 1}) {
      const double factor = (1 - 2 * side) * grid.axis(a).clamped().penalty * grid.metric(a);
      spectral::Slice face{shape.with(a, 1)};
      face.first[a] = side;
      spectral::for_each_index(face, shape, [&](std::size_t, std::size_t j) { sum[j] += factor * slope[j]; });
    }
  }
  return sum;
}

}  // namespace

Lifting::Lifting(const Grid& grid, const Datum& g, const formula::Parameters& parameters,
                 formula::Slots slots, Condition condition) {
  if (!g.formula().uses_position()) {
    offset = g.on(grid, parameters, {-1, -1, grid.dimension() == 3 ? -1 : 0}).values[0];
    return;
  }
  values.assign(grid.full().size(), std::numeric_limits<double>::quiet_NaN());
  g.fill(grid, parameters, values);
  double low = values[0];
  double high = values[0];
  for (const double value : values) {
    low = value < low ? value : low;
    high = value > high ? value : high;
  }
  range = high - low;
  offset = low + range / 2;
  if (range == 0) {
    values = {};
    return;
  }
  for (double& value : values) value -= offset;
  grid.scatter(harmonic_interior(grid, values).data(), values.data());

  Jets jets(grid, Jets::Over::all_nodes,
            condition == Condition::neumann ? slots | gradient_slots(grid.dimension()) : slots);
  const formula::Jet full = jets.compute(grid, values.data());
  for (int a = 0; a < grid.dimension(); ++a) {
    if (condition == Condition::moment || condition == Condition::neumann) {
      faces[a] = face_terms(grid, a, full, condition);
    }
  }
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (!slots[slot]) continue;
    jet[slot].resize(grid.interior().size());
    grid.gather(full[slot], jet[slot].data());
    jets[slot] = Vector();
  }
  for (double& value : jet[formula::value_slot]) value += offset;
}

Vector homogeneous_part(const Grid& grid, const Vector& full) {
  Vector values(grid.interior().size());
  grid.gather(full.data(), values.data());
  combine(1, values, -1, harmonic_interior(grid, full), values);
  return values;
}

}  // namespace specvmm::galerkin
