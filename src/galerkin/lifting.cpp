#include "galerkin/lifting.hpp"

#include <cmath>
#include <limits>

#include "galerkin/preconditioners/fast_diagonalisation.hpp"

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;

/// The interior values of the lifting of the boundary values of `full`.
Vector lifted(const Mesh& mesh, const Vector& full) {
  Vector values(mesh.interior().size());
  if (mesh.is_graded()) {
    mesh.gather(coons_patch(mesh, full).data(), values.data());
    return values;
  }
  bool is_zero = true;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const Vector faces = mesh.faces(a, full.data());
    if (max_abs(faces) == 0) continue;
    is_zero = false;
    mesh.axis(a).space().source().add(mesh.interior().with(a, 2), a, faces.data(), values.data(),
                                      -std::pow(mesh.metric(a), 2));
  }
  if (is_zero) return values;
  Vector work(values.size());
  FastDiagonalisation(mesh, modes_of(mesh), {{1, 1, 1}}).solve(values, values, work);
  return values;
}

Vector face_terms(const Mesh& mesh, int a, const formula::Jet& jet, Condition condition) {
  const spectral::Shape shape = mesh.interior().with(a, 2);
  Vector sum(shape.size());
  for (int b = 0; b < mesh.dimension(); ++b) {
    if (b != a || condition == Condition::neumann)
      combine(1, sum, 1, mesh.faces(a, jet[hessian_slot(b, b)]), sum);
  }
  if (condition == Condition::neumann) {
    const Vector slope = mesh.faces(a, jet[formula::gradient_slot(a)]);
    for (const int side : {0, 1}) {
      const double factor = (1 - 2 * side) * mesh.axis(a).space().clamped().penalty * mesh.metric(a);
      spectral::Slice face{shape.with(a, 1)};
      face.first[a] = side;
      spectral::for_each_index(face, shape, [&](std::size_t, std::size_t j) { sum[j] += factor * slope[j]; });
    }
  }
  return sum;
}

}  // namespace

Lifting::Lifting(const Mesh& mesh, const data::Datum& g, const formula::Parameters& parameters,
                 formula::Slots slots, Condition condition, double share) {
  if (!g.formula().uses_position()) {
    offset = g.on(mesh, parameters, {-1, -1, mesh.dimension() == 3 ? -1 : 0}).values[0];
    return;
  }
  values.assign(mesh.full().size(), std::numeric_limits<double>::quiet_NaN());
  g.fill(mesh, parameters, values);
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
  range *= share;
  for (double& value : values) value = share * (value - offset);
  for (double& value : values) value = std::isnan(value) ? 0 : value;
  mesh.scatter(lifted(mesh, values).data(), values.data());

  Jets jets(mesh, Jets::Over::all_nodes,
            condition == Condition::neumann ? slots | formula::gradient_slots(mesh.dimension()) : slots);
  const formula::Jet full = jets.compute(mesh, values.data());
  for (int a = 0; a < mesh.dimension(); ++a) {
    if (condition == Condition::moment || condition == Condition::neumann) {
      faces[a] = face_terms(mesh, a, full, condition);
    }
  }
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (!slots[slot]) continue;
    jet[slot].resize(mesh.interior().size());
    mesh.gather(full[slot], jet[slot].data());
    jets[slot] = Vector();
  }
  for (double& value : jet[formula::value_slot]) value += offset;
}

// The patch is u − Π (I − Lₐ) u, where Lₐ interpolates linearly along axis a.
Vector coons_patch(const Mesh& mesh, Vector full) {
  std::vector<spectral::AxisOperator> less_lines;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const std::vector<double>& s = mesh.axis(a).positions();
    const int n = mesh.axis(a).degree();
    spectral::Matrix matrix(n + 1, n + 1);
    for (int i = 1; i < n; ++i) {
      matrix(i, i) = 1;
      matrix(i, 0) = (s[i] - 1) / 2;
      matrix(i, n) = -(s[i] + 1) / 2;
    }
    less_lines.push_back(matrix.packed(mesh.axis(a).if_symmetric(spectral::Symmetry::even)));
  }
  combine(1, full, -1, spectral::apply_each(less_lines, mesh.full(), full.data()), full);
  return full;
}

Vector homogeneous_part(const Mesh& mesh, const Vector& full) {
  Vector values(mesh.interior().size());
  mesh.gather(full.data(), values.data());
  combine(1, values, -1, lifted(mesh, full), values);
  return values;
}

}  // namespace specvmm::galerkin
