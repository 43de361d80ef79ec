#include "galerkin/lifting.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include "galerkin/preconditioners/fast_diagonalisation.hpp"

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;
using spectral::End;

/// The active values of the lifting of the boundary values of `full`.
Vector lifted(const Mesh& mesh, const Vector& full) {
  Vector values(mesh.active().size());
  if (mesh.is_graded() || mesh.dimension() == 1 || mesh.is_curved()) {
    mesh.gather(coons_patch(mesh, full).data(), values.data());
    return values;
  }
  bool is_zero = true;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const spectral::Axis& axis = mesh.axis(a);
    Vector faces = mesh.faces(a, full.data());
    scale_ends(mesh, a, faces, [&](int end) { return axis.spec().ends[end] == End::value ? 1 : 0; });
    if (max_abs(faces) == 0) continue;
    is_zero = false;
    diffusive_space(axis).source().add(mesh.active().with(a, 2), a, faces.data(), values.data(),
                                       -std::pow(mesh.metric(a), 2));
  }
  if (is_zero) return values;
  Vector work(values.size());
  FastDiagonalisation(mesh, modes_of(mesh), {{1, 1, 1}}).solve(values, values, work);
  return values;
}

/// At the active nodes: the function that is harmonic in the unit disc or ball, with these values on its
/// boundary.
Vector harmonic_inside(const Mesh& mesh, const Vector& full) {
  const spectral::Harmonics& harmonics = mesh.harmonics();
  const spectral::Slice side = mesh.side_slice(0, 1);
  Vector boundary(side.shape.size());
  Vector amplitudes(boundary.size());
  for_each_index(side, mesh.full(), [&](std::size_t i, std::size_t j) { boundary[i] = full[j]; });
  harmonics.to_lines(side.shape, boundary, amplitudes);
  std::vector<double> logarithms = mesh.axis(0).active_positions();
  for (double& value : logarithms) value = std::log(value);
  Vector lines;
  for_each_node(side.shape, [&](std::size_t i, std::array<int, 3> index) {
    const double power = harmonics.power(index[1], index[2]);
    for (const double value : logarithms)
      lines.push_back(power * value < -50 ? 0 : amplitudes[i] * std::exp(power * value));
  });
  Vector values(lines.size());
  harmonics.from_lines(mesh.active(), lines, values);
  return values;
}

Vector face_terms(const Mesh& mesh, int a, const formula::Jet& jet, Condition condition) {
  const spectral::Ends ends = mesh.axis(a).spec().ends;
  const auto if_given = [&](int end, bool applies) { return ends[end] == End::value && applies ? 1.0 : 0.0; };
  const bool is_clamped = condition == Condition::neumann;
  Vector sum(mesh.active().with(a, 2).size());
  const auto add = [&](int slot, const auto& factor) {
    if (factor(0) == 0 && factor(1) == 0) return;
    Vector part = mesh.faces(a, jet[slot]);
    scale_ends(mesh, a, part, factor);
    combine(1, sum, 1, part, sum);
  };
  for (int b = 0; b < mesh.dimension(); ++b) {
    add(hessian_slot(b, b), [&](int end) {
      return b != a                   ? if_given(end, is_clamped || condition == Condition::moment)
             : ends[end] == End::free ? -1
                                      : if_given(end, is_clamped);
    });
  }
  add(formula::gradient_slot(a), [&](int end) {
    return is_clamped && ends[end] == End::value ? (1 - 2 * end) * mesh.axis(a).penalty(end) * mesh.metric(a)
                                                 : 0;
  });
  return sum;
}

}  // namespace

Lifting::Lifting(const Mesh& mesh, const std::vector<data::Datum>& g, const formula::Parameters& parameters,
                 formula::Slots slots, Condition condition, double share) {
  if (g.size() == 1 && !g[0].formula().uses_position()) {
    offset = g[0].on(mesh, parameters, g[0].pieces().front()).values[0];
    return;
  }
  if (g.empty()) return;
  values.assign(mesh.full().size(), std::numeric_limits<double>::quiet_NaN());
  for (const data::Datum& datum : g) datum.fill(mesh, parameters, values);
  double low = INFINITY;
  double high = -INFINITY;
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

  if (mesh.is_curved()) {
    mesh.active_patch().differentiate(values.data(), 2, jet);
    for (double& value : jet[formula::value_slot]) value += offset;
    return;
  }
  if (mesh.has(End::natural)) slots |= formula::gradient_slots(mesh.dimension()) | formula::Slots(1);
  Jets jets(mesh, Jets::Over::all_nodes,
            condition == Condition::neumann ? slots | formula::gradient_slots(mesh.dimension()) : slots);
  const formula::Jet full = jets.compute(mesh, values.data());
  for (int a = 0; a < mesh.dimension(); ++a) faces[a] = face_terms(mesh, a, full, condition);
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (!slots[slot]) continue;
    jet[slot].resize(mesh.active().size());
    mesh.gather(full[slot], jet[slot].data());
    jets[slot] = Vector();
  }
  for (double& value : jet[formula::value_slot]) value += offset;
}

// The patch is u − Π (I − Lₐ) u, where Lₐ interpolates along axis a between the ends that have values. Along
// a diameter it is harmonic, and so smooth at the centre.
Vector coons_patch(const Mesh& mesh, Vector full) {
  std::vector<spectral::AxisOperator> less_lines;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const spectral::Axis& axis = mesh.axis(a);
    const std::vector<double>& s = axis.positions();
    const spectral::Ends ends = axis.spec().ends;
    const int n = axis.degree();
    spectral::Matrix matrix(n + 1, n + 1);
    for (int i = 0; i <= n; ++i) {
      matrix(i, i) = 1;
      for (const int end : {0, 1}) {
        if (!is_open(ends[end]) && axis.spec().has_side(0))
          matrix(i, end * n) -= is_open(ends[1 - end]) ? 1 : (1 + (2 * end - 1) * s[i]) / 2;
      }
    }
    less_lines.push_back(matrix.packed(axis.if_symmetric(axis.active_symmetry())));
  }
  Vector rest = spectral::apply_each(less_lines, mesh.full(), full.data());
  if (const spectral::AxisSpec& radial = mesh.axis(0).spec();
      radial.role == spectral::Role::diameter && !is_open(radial.ends[1])) {
    Vector inside(mesh.active().size());
    mesh.gather(rest.data(), inside.data());
    combine(1, inside, -1, harmonic_inside(mesh, rest), inside);
    std::ranges::fill(rest, 0.0);
    mesh.scatter(inside.data(), rest.data());
  }
  combine(1, full, -1, rest, full);
  return full;
}

Vector homogeneous_part(const Mesh& mesh, const Vector& full) {
  Vector values(mesh.active().size());
  mesh.gather(full.data(), values.data());
  combine(1, values, -1, lifted(mesh, full), values);
  return values;
}

}  // namespace specvmm::galerkin
