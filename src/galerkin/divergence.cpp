#include "galerkin/divergence.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace specvmm::galerkin {

using formula::gradient_slot;
using formula::hessian_slot;

Divergence::Divergence(const Mesh& mesh)
    : gradient_(mesh, Jets::Over::all_nodes, formula::gradient_slots(mesh.dimension())),
      full_(mesh.full().size()) {
  for (int a = 0; a < mesh.dimension(); ++a) {
    flux_[gradient_slot(a)].resize(full_.size());
    for (int b = 0; b <= a; ++b) flux_[hessian_slot(a, b)].resize(full_.size());
  }
}

void Divergence::add_value(const Mesh& mesh, const equations::Equation& equation, const Lifting& lifting,
                           const double* u0, double delta, Span out) {
  std::ranges::fill(full_, 0.0);
  mesh.scatter(u0, full_.data());
  if (lifting.range > 0) combine(1, full_, 1, lifting.values, full_);
  const formula::Jet jet = gradient_.compute(mesh, full_.data());
  std::array<Product, 3> squares{};
  for (int a = 0; a < mesh.dimension(); ++a) squares[a] = {jet[gradient_slot(a)], 0, jet[gradient_slot(a)]};
  sum_products(std::span(squares).first(mesh.dimension()), full_);
  smoothed_share_ = delta * delta / std::ranges::min(full_);
  parallel_for(full_.size(), 4000, [&](std::size_t begin, std::size_t end) {
    formula::JetOutput flux{};
    for (int slot = 0; slot < formula::slot_count; ++slot)
      flux[slot] = flux_[slot].empty() ? nullptr : &flux_[slot][begin];
    equation.flux(end - begin, shifted(jet, begin), delta, flux);
  });
  add_divergence(mesh, out);
}

void Divergence::add_derivative(const Mesh& mesh, const double* v, Span out) {
  std::ranges::fill(full_, 0.0);
  mesh.scatter(v, full_.data());
  const formula::Jet jet = gradient_.compute(mesh, full_.data());
  for (int a = 0; a < mesh.dimension(); ++a) {
    std::array<Product, 3> terms{};
    for (int b = 0; b < mesh.dimension(); ++b)
      terms[b] = {flux_[hessian_slot(a, b)].data(), 0, jet[gradient_slot(b)]};
    sum_products(std::span(terms).first(mesh.dimension()), flux_[gradient_slot(a)]);
  }
  add_divergence(mesh, out);
}

void Divergence::add_divergence(const Mesh& mesh, Span out) {
  std::ranges::fill(full_, 0.0);
  mesh.scatter(out.data(), full_.data());
  for (int a = 0; a < mesh.dimension(); ++a) {
    mesh.axis(a).full().first.add(mesh.full(), a, flux_[gradient_slot(a)].data(), full_.data(),
                                  mesh.metric(a));
  }
  mesh.gather(full_.data(), out.data());
}

Vector Divergence::conductivity(const Mesh& mesh, int a, int b) const {
  Vector values(mesh.interior().size());
  mesh.gather(flux_[hessian_slot(a, b)].data(), values.data());
  return values;
}

}  // namespace specvmm::galerkin
