#include "galerkin/divergence.hpp"

#include <algorithm>
#include <cmath>
#include "base/parallel.hpp"
#include "geometry/box.hpp"

namespace specvmm::galerkin {

using formula::gradient_slot;

Divergences::Divergences(const Mesh& mesh, const equations::Flux& flux, const std::vector<data::Datum>& data)
    : values(flux.divergences(), Vector(mesh.active().size())),
      slopes(values),
      flux_(flux),
      data_(data),
      nodes_(mesh),
      coefficients_(data.size(), Vector(nodes_.shape().size())),
      full_(mesh.full().size()),
      sum_(full_.size()),
      inner_(mesh.active().size()) {
  for (const equations::Flux::Component& component : flux.components()) {
    std::array<Vector, 5>& arrays = components_.emplace_back();
    for (int k = 0; k < 5; ++k)
      arrays[k].resize(k == 0 || component.slots[k - 1] ? nodes_.shape().size() : 0);
  }
}

template <class Component>
void Divergences::take_divergence(const Mesh& mesh, int divergence, const Component& component, Span out) {
  std::ranges::fill(sum_, 0.0);
  for (std::size_t k = 0; k < components_.size(); ++k) {
    const auto [own, axis, slots] = flux_.components()[k];
    if (own == divergence) nodes_.add_derivative(mesh, axis, component(k), sum_);
  }
  mesh.gather(sum_.data(), out.data());
}

template <class Outflow>
void Divergences::set_outflows(const Mesh& mesh, int divergence, const NaturalSides& sides,
                               const Outflow& outflow, Span out) const {
  thread_local Vector excess;
  for (std::size_t f = 0; f < sides.faces().size(); ++f) {
    const NaturalSides::Face& face = sides.faces()[f];
    excess.resize(face.wanted.size());
    for (std::size_t k = 0; k < components_.size(); ++k) {
      const int axis = flux_.components()[k].axis;
      if (flux_.components()[k].divergence != divergence || std::ranges::count(face.axes, axis) == 0)
        continue;
      spectral::for_each_index(nodes_.on_side(mesh, face.side.axis, face.side.end), nodes_.shape(),
                               [&](std::size_t i, std::size_t j) {
                                 excess[i] = components_[k][0][j] - outflow(face, outflows_[f][k], i);
                               });
      spectral::for_each_index(face.active, mesh.active(), [&](std::size_t i, std::size_t j) {
        out[j] -= face.penalty[i] * face.normal[axis][i] * excess[i];
      });
    }
  }
}

void Divergences::evaluate(const Mesh& mesh, const formula::Parameters& parameters, const Lifting& lifting,
                           const double* u0, double level, double delta, const NaturalSides& sides) {
  std::ranges::fill(full_, 0.0);
  mesh.scatter(u0, full_.data());
  if (lifting.range > 0) combine(1, full_, 1, lifting.values, full_);
  const formula::Jet jet = nodes_.jet(mesh, full_, lifting.offset + level);
  delta_ = delta;
  if (flux_.is_smoothed()) {
    std::array<Product, 3> squares{};
    for (int a = 0; a < mesh.dimension(); ++a) squares[a] = {jet[gradient_slot(a)], 0, jet[gradient_slot(a)]};
    squares_.resize(nodes_.shape().size());
    sum_products(std::span(squares).first(mesh.dimension()), squares_);
    smoothed_share_ = delta * delta / std::ranges::min(squares_);
  }
  parallel_for(nodes_.shape().size(), 4000, [&](std::size_t begin, std::size_t end) {
    thread_local std::vector<const double*> coefficients;
    thread_local std::vector<equations::Flux::Output> outputs;
    coefficients.clear();
    outputs.clear();
    for (const Vector& all : coefficients_) coefficients.push_back(&all[begin]);
    for (std::array<Vector, 5>& arrays : components_) {
      const auto from = [&](int k) { return arrays[k].empty() ? nullptr : &arrays[k][begin]; };
      outputs.push_back({from(0), {from(1), from(2), from(3), from(4)}});
    }
    flux_.evaluate(parameters, delta, {end - begin, shifted(jet, begin), coefficients}, outputs);
  });
  outflows_.clear();
  for (const NaturalSides::Face& face : sides.faces()) {
    std::vector<Vector> parts(coefficients_.size(), face.wanted);
    std::vector<const double*> coefficients;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      spectral::for_each_index(nodes_.on_side(mesh, face.side.axis, face.side.end), nodes_.shape(),
                               [&](std::size_t i, std::size_t j) { parts[k][i] = coefficients_[k][j]; });
      coefficients.push_back(parts[k].data());
    }
    outflows_.push_back(
        flux_.evaluate(parameters, delta,
                       {face.wanted.size(),
                        {face.jet[0].data(), face.jet[1].data(), face.jet[2].data(), face.jet[3].data()},
                        coefficients}));
  }
  for (int d = 0; d < flux_.divergences(); ++d) {
    take_divergence(
        mesh, d, [&](std::size_t k) { return components_[k][0].data(); }, values[d]);
    set_outflows(
        mesh, d, sides, [](const auto& /*face*/, const auto& flux, std::size_t i) { return flux[0][i]; },
        values[d]);
  }
}

void Divergences::add_derivative(const Mesh& mesh, const double* v, const NaturalSides& sides, Span out) {
  std::ranges::fill(full_, 0.0);
  mesh.scatter(v, full_.data());
  const formula::Jet jet = nodes_.jet(mesh, full_);
  const auto change = [&](std::size_t k) {
    std::array<Product, 4> terms{};
    std::size_t used = 0;
    for (int slot = 0; slot < 4; ++slot) {
      if (!components_[k][1 + slot].empty()) terms[used++] = {components_[k][1 + slot].data(), 0, jet[slot]};
    }
    Vector& result = components_[k][0];
    used > 0 ? sum_products(std::span(terms).first(used), result) : void(std::ranges::fill(result, 0.0));
    return result.data();
  };
  const auto outflow = [](const NaturalSides::Face& face, const std::array<Vector, 5>& flux, std::size_t i) {
    double sum = 0;
    for (int slot = 0; slot < 4; ++slot) sum += flux[1 + slot][i] * face.change[slot][i];
    return sum;
  };
  for (int d = 0; d < flux_.divergences(); ++d) {
    take_divergence(mesh, d, change, inner_);
    set_outflows(mesh, d, sides, outflow, inner_);
    multiply(inner_, slopes[d], inner_);
    combine(1, out, 1, inner_, out);
  }
}

void Divergences::add_conductivity(const Mesh& mesh, JetArrays& sums) const {
  Vector part(mesh.active().size());
  for (std::size_t k = 0; k < components_.size(); ++k) {
    const auto [divergence, axis, slots] = flux_.components()[k];
    for (int b = 0; b < mesh.dimension(); ++b) {
      if (!slots[gradient_slot(b)]) continue;
      nodes_.gather(mesh, components_[k][1 + gradient_slot(b)].data(), part);
      multiply(part, slopes[divergence], part);
      Vector& sum = sums[formula::hessian_slot(axis, b)];
      sum.resize(part.size());
      combine(1, sum, 1, part, sum);
    }
  }
}

double Divergences::effect_of(const data::Feature& feature, std::size_t coefficient,
                              const geometry::Field& solution, const formula::Parameters& parameters) const {
  const Mesh& mesh = solution.mesh();
  std::vector<double> point;
  std::size_t node = 0;
  for (int a = 0; a < mesh.dimension(); ++a) {
    const std::vector<double>& s = nodes_.positions(mesh, a);
    point.push_back(feature.point[a]);
    node = node * s.size() + (std::lower_bound(s.begin(), s.end() - 1, feature.position[a]) - s.begin());
  }
  // Two points, with the coefficient at the feature's least value and at its greatest.
  std::array<std::array<double, 2>, 4> jet{};
  std::vector<std::array<double, 2>> pairs;
  std::vector<const double*> coefficients;
  for (const Vector& all : coefficients_) pairs.push_back({all[node], all[node]});
  pairs[coefficient] = {feature.values.lower, feature.values.upper};
  for (const auto& pair : pairs) coefficients.push_back(pair.data());
  equations::Batch batch{2, {}, coefficients};
  for (int slot = 0; slot <= mesh.dimension(); ++slot) {
    jet[slot].fill(solution.at(point, {slot == 1 ? 1 : 0, slot == 2 ? 1 : 0, slot == 3 ? 1 : 0}));
    batch.jet[slot] = jet[slot].data();
  }
  double change = 0;
  double least = INFINITY;
  const auto fluxes = flux_.evaluate(parameters, delta_, batch);
  for (std::size_t k = 0; k < fluxes.size(); ++k) {
    change += std::abs(fluxes[k][0][1] - fluxes[k][0][0]);
    const int own = gradient_slot(flux_.components()[k].axis);
    if (flux_.components()[k].slots[own])
      least = std::min({least, std::abs(fluxes[k][1 + own][0]), std::abs(fluxes[k][1 + own][1])});
  }
  double width = mesh.region().longest();
  for (int a = 0; a < mesh.dimension(); ++a)
    width = std::min(width, std::max(feature.width[a], feature.sides[a]));
  return change > 0 ? width * change / (std::isfinite(least) ? least : 1) : 0;
}

}  // namespace specvmm::galerkin
