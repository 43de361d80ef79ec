#include "galerkin/natural_sides.hpp"

#include <algorithm>
#include <cmath>
#include "galerkin/preconditioners/constant.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {
namespace {

using Face = NaturalSides::Face;
using formula::gradient_slot;
using formula::hessian_slot;

/// Calls visit(slot, nₐ n_b) for each of the Hessian's slots that a face's normal reaches at one node.
template <class Visit>
void for_each_normal_pair(const Face& face, std::size_t node, const Visit& visit) {
  for (const int a : face.axes) {
    for (const int b : face.axes) {
      if (a <= b) visit(hessian_slot(a, b), face.framed[a][node] * face.framed[b][node]);
    }
  }
}

/// n · A n at node i of a face, which is active node j. Mixed slots stand for both entries.
double along_normal(const Face& face, const JetArrays& coefficients, std::size_t i, std::size_t j) {
  double sum = 0;
  for_each_normal_pair(face, i, [&](int slot, double part) {
    sum += coefficients[slot].empty() ? 0 : part * coefficients[slot][j];
  });
  return sum;
}

void place_face(const Mesh& mesh, Face& face) {
  const int axis = face.side.axis;
  const double sign = 2 * face.side.end - 1;
  spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
    const geometry::Patch* patch = mesh.is_curved() ? &mesh.active_patch() : nullptr;
    const double steepness = patch != nullptr ? patch->steepness(axis, j) : mesh.metric(axis);
    face.penalty[i] = mesh.axis(axis).penalty(face.side.end) * steepness;
    for (const int a : face.axes) {
      face.normal[a][i] = patch != nullptr ? sign * patch->gradient(axis, a)[j] / steepness : sign;
      face.framed[a][i] = patch != nullptr ? sign * patch->framed(axis, a)[j] / steepness : sign;
    }
  });
}

}  // namespace

formula::Jet Face::inputs(std::size_t node) const {
  formula::Jet all{};
  for (int slot = 0; slot < 4; ++slot) all[slot] = &jet[slot][node];
  for (int a = 0; a < 3; ++a) all[equations::normal_slot(a)] = &normal[a][node];
  all[equations::slope_slot] = &slope[node];
  return all;
}

NaturalSides::NaturalSides(const Mesh& mesh, const equations::Sides& sides,
                           const std::vector<std::vector<data::Datum>>& data, bool keeps_jets)
    : kept_(keeps_jets || mesh.is_curved() ? formula::gradient_slots(mesh.dimension()) | formula::Slots(1)
                                           : 0) {
  const geometry::Region& region = mesh.region();
  for (const equations::NaturalSide& side : sides.natural()) {
    Face face{side, data[faces_.size()], mesh.active_face(side.axis, side.end)};
    for (int a = 0; a < mesh.dimension(); ++a) {
      if (a == side.axis || !(region.is_straight(a) || region.is_straight(side.axis))) face.axes.push_back(a);
    }
    face.coefficients.resize(face.data.size());
    face.wanted = face.slope = face.gap = face.penalty = Vector(face.active.shape.size());
    face.normal.fill(face.wanted);
    face.framed = face.normal;
    for (SideJet* jet : {&face.base, &face.jet, &face.change, &face.slopes}) jet->fill(face.wanted);
    for_each_normal_pair(face, 0, [&](int slot, double) { curvatures_[slot].resize(mesh.active().size()); });
    faces_.push_back(std::move(face));
  }
}

void NaturalSides::take_jet(const Mesh& mesh, const Face& face, const double* u0, formula::Slots slots,
                            SideJet& jet) {
  if (mesh.is_curved()) {
    full_.resize(mesh.full().size());
    mesh.scatter(u0, full_.data());
    mesh.side_patch(face.side.axis, face.side.end).differentiate(full_.data(), 1, work_);
    std::copy_n(work_.begin(), 1 + mesh.dimension(), jet.begin());
    return;
  }
  spectral::for_each_index(face.active, mesh.active(),
                           [&](std::size_t i, std::size_t j) { jet[0][i] = u0[j]; });
  for (int a = 0; a < mesh.dimension(); ++a) {
    if (!slots[gradient_slot(a)]) continue;
    const spectral::AxisSpace& space = mesh.axis(a).space();
    double* out = jet[gradient_slot(a)].data();
    a == face.side.axis
        ? space.end_slope(face.side.end).apply(mesh.active(), a, u0, out, mesh.metric(a))
        : space.derivatives().first.apply(face.active.shape, a, jet[0].data(), out, mesh.metric(a));
  }
}

void NaturalSides::set_lifting(const Mesh& mesh, const Lifting& lifting) {
  for (Face& face : faces_) {
    place_face(mesh, face);
    for (int slot = 0; slot <= mesh.dimension(); ++slot) {
      std::ranges::fill(face.base[slot], slot == 0 ? lifting.offset : 0);
      if (lifting.range > 0)
        spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
          face.base[slot][i] = lifting.jet[slot][j];
        });
    }
    // At a pole the jet has the slope from just inside.
    if (lifting.range == 0 || !mesh.axis(face.side.axis).spec().poles[face.side.end]) continue;
    spectral::Coordinates positions = mesh.active_positions();
    positions[face.side.axis] = {2.0 * face.side.end - 1};
    for (const int a : face.axes) {
      std::array<int, 3> orders{};
      orders[a] = 1;
      face.base[gradient_slot(a)] = geometry::Field(mesh, lifting.values).at_positions(positions, orders);
    }
  }
}

void NaturalSides::evaluate(const Mesh& mesh, const formula::Parameters& parameters, const double* u0,
                            double level) {
  thread_local std::vector<const double*> coefficients;
  for (Face& face : faces_) {
    const formula::Slots slots = face.side.reads | kept_;
    take_jet(mesh, face, u0, slots, face.jet);
    for (double& value : face.jet[0]) value += level;
    std::array<double*, 5> outputs{face.wanted.data()};
    std::size_t count = 1;
    for (int slot = 0; slot < 4; ++slot) {
      if (slots[slot]) combine(1, face.jet[slot], 1, face.base[slot], face.jet[slot]);
      if (face.side.slots[slot]) outputs[count++] = face.slopes[slot].data();
    }
    for (std::size_t i = 0; i < face.slope.size(); ++i) face.slope[i] = face.outward(face.jet, i);
    coefficients.clear();
    for (const Vector& values : face.coefficients) coefficients.push_back(values.data());
    face.side.tape.bind(parameters, std::array{face.penalty[0]}, scalars_);
    face.side.tape.run(scalars_, face.wanted.size(), {face.inputs(0), {}, coefficients},
                       {outputs.data(), count});
    spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
      const double gap = face.wanted[i] - (mesh.is_curved() ? face.slope[i] : face.outward(face.base, i));
      for_each_normal_pair(
          face, i, [&](int slot, double part) { curvatures_[slot][j] = part * face.penalty[i] * gap; });
      face.set_outward(face.jet, i, face.wanted[i]);
    });
  }
}

void NaturalSides::differentiate(const Mesh& mesh, const double* v) {
  for (Face& face : faces_) {
    if ((face.side.slots | kept_).none()) continue;
    take_jet(mesh, face, v, face.side.slots | kept_, face.change);
    for (std::size_t i = 0; i < face.gap.size(); ++i) {
      double sum = 0;
      for (int slot = 0; slot < 4; ++slot) sum += face.slopes[slot][i] * face.change[slot][i];
      face.gap[i] = sum - (mesh.is_curved() ? face.outward(face.change, i) : 0);
      face.set_outward(face.change, i, sum);
    }
  }
}

void NaturalSides::add_change(const Mesh& mesh, const JetArrays* weights, Span out) const {
  for (const Face& face : faces_) {
    if (face.side.slots.none() && !mesh.is_curved()) continue;
    spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
      out[j] += (weights == nullptr ? 1 : along_normal(face, *weights, i, j)) * face.penalty[i] * face.gap[i];
    });
  }
}

bool NaturalSides::is_coupled() const {
  return std::ranges::any_of(faces_, [](const Face& face) { return face.side.slots.any(); });
}

std::array<std::array<double, 2>, 3> NaturalSides::robin() const {
  std::array<std::array<double, 2>, 3> all{};
  for (const Face& face : faces_) {
    if (face.side.slots[0])
      all[face.side.axis][face.side.end] = std::max(0.0, -typical(face.slopes[0]).first);
  }
  return all;
}

// With ∂u/∂n = α u at an end of an interval of length L, no eigenvalue of ∂² is above α² + α/L. In a ball of
// diameter L it is α² + 6α/L.
double NaturalSides::growth(const Mesh& mesh, const JetArrays& coefficients) const {
  double sum = 0;
  for (const Face& face : faces_) {
    double fastest = 0;
    spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
      const double alpha = std::max(face.slopes[0][i], 0.0);
      fastest = std::max(fastest, std::abs(along_normal(face, coefficients, i, j)) * alpha *
                                      (alpha + mesh.metric(face.side.axis) * (mesh.is_curved() ? 3 : 0.5)));
    });
    sum += fastest;
  }
  return sum;
}

// A flux through a patch raises u by about the patch's width beside it, and by its share of the side's
// everywhere.
data::Unseen NaturalSides::unseen(const Mesh& mesh, const formula::Parameters& parameters) const {
  data::Unseen unseen;
  const geometry::Region& region = mesh.region();
  std::vector<double> scalars;
  for (const Face& face : faces_) {
    for (std::size_t k = 0; k < face.data.size(); ++k) {
      for (const data::Feature* feature : face.data[k].features(region, parameters)) {
        if (resolves(mesh, *feature)) continue;
        std::size_t node = 0;
        double share = 1;
        double width = region.longest();
        for (int a = 0; a < mesh.dimension(); ++a) {
          if (a == face.side.axis) continue;
          node = node * face.active.shape.extent[a] + mesh.axis(a).active_node_at(feature->position[a]);
          share *= feature->sides[a] / region.length(a);
          width = std::min(width, feature->sides[a]);
        }
        std::vector<const double*> coefficients;
        for (const Vector& values : face.coefficients) coefficients.push_back(&values[node]);
        std::array<std::array<double, 5>, 2> outputs{};
        face.side.tape.bind(parameters, std::array{face.penalty[0]}, scalars);
        for (const int end : {0, 1}) {
          coefficients[k] = end == 0 ? &feature->values.lower : &feature->values.upper;
          std::array<double*, 5> places{};
          for (int m = 0; m < 5; ++m) places[m] = &outputs[end][m];
          face.side.tape.run(scalars, 1, {face.inputs(node), {}, coefficients},
                             {places.data(), 1 + face.side.slots.count()});
        }
        const double reach = width * std::log1p(region.longest() / width) + share * region.longest();
        unseen.add(tuning::feature_margin * std::abs(outputs[1][0] - outputs[0][0]) * reach, *feature,
                   region);
      }
    }
  }
  return unseen;
}

}  // namespace specvmm::galerkin
