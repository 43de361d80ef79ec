#include "galerkin/natural_sides.hpp"

#include <algorithm>
#include <cmath>
#include "galerkin/preconditioners/constant.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {
namespace {

using Face = NaturalSides::Face;

/// The slots of u₀ on a face.
void take_jet(const Mesh& mesh, const Face& face, const double* u0, formula::Slots slots,
              NaturalSides::SideJet& jet) {
  spectral::for_each_index(face.active, mesh.active(),
                           [&](std::size_t i, std::size_t j) { jet[0][i] = u0[j]; });
  for (int a = 0; a < mesh.dimension(); ++a) {
    if (!slots[formula::gradient_slot(a)]) continue;
    const spectral::AxisSpace& space = mesh.axis(a).space();
    double* out = jet[formula::gradient_slot(a)].data();
    a == face.side.axis
        ? space.end_slope(face.side.end).apply(mesh.active(), a, u0, out, mesh.metric(a))
        : space.derivatives().first.apply(face.active.shape, a, jet[0].data(), out, mesh.metric(a));
  }
}

}  // namespace

NaturalSides::NaturalSides(const Mesh& mesh, const equations::Sides& sides,
                           const std::vector<std::vector<data::Datum>>& data, bool keeps_jets)
    : kept_(keeps_jets ? formula::gradient_slots(mesh.dimension()) | formula::Slots(1) : 0) {
  for (const equations::NaturalSide& side : sides.natural()) {
    Face face{side, data[faces_.size()], mesh.active_face(side.axis, side.end)};
    face.coefficients.resize(face.data.size());
    face.wanted.resize(face.active.shape.size());
    for (SideJet* jet : {&face.base, &face.jet, &face.change, &face.slopes}) jet->fill(face.wanted);
    faces_.push_back(std::move(face));
    curvatures_[side.axis].resize(mesh.active().size());
  }
}

void NaturalSides::set_lifting(const Mesh& mesh, const Lifting& lifting) {
  for (Face& face : faces_) {
    face.penalty = mesh.axis(face.side.axis).penalty(face.side.end) * mesh.metric(face.side.axis);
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
    positions[face.side.axis] = {face.sign()};
    std::array<int, 3> orders{};
    orders[face.side.axis] = 1;
    scale(mesh.metric(face.side.axis), mesh.evaluate(lifting.values, positions, orders),
          face.base[face.across()]);
  }
}

void NaturalSides::evaluate(const Mesh& mesh, const formula::Parameters& parameters, const double* u0,
                            double level) {
  thread_local std::vector<const double*> coefficients;
  for (Face& face : faces_) {
    const formula::Slots slots = face.side.reads | kept_;
    take_jet(mesh, face, u0, slots, face.jet);
    for (double& value : face.jet[0]) value += level;
    formula::Inputs inputs;
    std::array<double*, 5> outputs{face.wanted.data()};
    std::size_t count = 1;
    for (int slot = 0; slot < 4; ++slot) {
      if (slots[slot]) combine(1, face.jet[slot], 1, face.base[slot], face.jet[slot]);
      inputs.jet[slot] = face.jet[slot].data();
      if (face.side.slots[slot]) outputs[count++] = face.slopes[slot].data();
    }
    coefficients.clear();
    for (const Vector& values : face.coefficients) coefficients.push_back(values.data());
    inputs.coefficients = coefficients;
    face.side.tape.bind(parameters, std::array{face.penalty}, scalars_);
    face.side.tape.run(scalars_, face.wanted.size(), inputs, {outputs.data(), count});

    scale(face.sign(), face.wanted, face.jet[face.across()]);
    spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
      curvatures_[face.side.axis][j] =
          face.penalty * (face.wanted[i] - face.sign() * face.base[face.across()][i]);
    });
  }
}

void NaturalSides::differentiate(const Mesh& mesh, const double* v) {
  for (Face& face : faces_) {
    if ((face.side.slots | kept_).none()) continue;
    take_jet(mesh, face, v, face.side.slots | kept_, face.change);
    Vector& across = face.change[face.across()];
    for (std::size_t i = 0; i < across.size(); ++i) {
      double sum = 0;
      for (int slot = 0; slot < 4; ++slot) sum += face.slopes[slot][i] * face.change[slot][i];
      across[i] = face.sign() * sum;
    }
  }
}

void NaturalSides::add_change(const Mesh& mesh, const JetArrays* weights, Span out) const {
  for (const Face& face : faces_) {
    if (face.side.slots.none()) continue;
    const double* weight = weights == nullptr
                               ? nullptr
                               : (*weights)[formula::hessian_slot(face.side.axis, face.side.axis)].data();
    spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
      out[j] +=
          (weight == nullptr ? 1 : weight[j]) * face.penalty * face.sign() * face.change[face.across()][i];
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

// With ∂u/∂n = α u at an end of an interval of length L, no eigenvalue of ∂² is above α² + α/L.
double NaturalSides::growth(const Mesh& mesh, const JetArrays& coefficients) const {
  double sum = 0;
  for (const Face& face : faces_) {
    const Vector& diffusion = coefficients[formula::hessian_slot(face.side.axis, face.side.axis)];
    double fastest = 0;
    spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
      const double alpha = std::max(face.slopes[0][i], 0.0);
      fastest = std::max(fastest, std::abs(diffusion[j]) * alpha * (alpha + mesh.metric(face.side.axis) / 2));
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
          node = node * face.active.shape.extent[a] +
                 mesh.axis(a).active_node_at(geometry::position(region.bounds()[a], feature->centre(a)));
          share *= feature->side(a) / region.length(a);
          width = std::min(width, feature->side(a));
        }
        std::vector<const double*> coefficients;
        for (const Vector& values : face.coefficients) coefficients.push_back(&values[node]);
        std::array<std::array<double, 5>, 2> outputs{};
        face.side.tape.bind(parameters, std::array{face.penalty}, scalars);
        for (const int end : {0, 1}) {
          coefficients[k] = end == 0 ? &feature->values.lower : &feature->values.upper;
          std::array<double*, 5> places{};
          for (int m = 0; m < 5; ++m) places[m] = &outputs[end][m];
          face.side.tape.run(
              scalars, 1,
              {{&face.jet[0][node], &face.jet[1][node], &face.jet[2][node], &face.jet[3][node]},
               {},
               coefficients},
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
