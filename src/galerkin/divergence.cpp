#include "galerkin/divergence.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace specvmm::galerkin {

using formula::gradient_slot;
using formula::hessian_slot;
using spectral::Grid;

Divergence::Divergence(const Grid& grid)
    : gradient_(grid, Jets::Over::all_nodes, gradient_slots(grid.dimension())), full_(grid.full().size()) {
  for (int a = 0; a < grid.dimension(); ++a) {
    flux_[gradient_slot(a)].resize(full_.size());
    for (int b = 0; b <= a; ++b) flux_[hessian_slot(a, b)].resize(full_.size());
  }
}

void Divergence::add_value(const Grid& grid, const equations::Equation& equation, const Lifting& lifting,
                           const double* u0, double delta, double factor, Span out) {
  std::ranges::fill(full_, 0.0);
  grid.scatter(u0, full_.data());
  if (lifting.range > 0) combine(1, full_, 1, lifting.values, full_);
  const formula::Jet jet = gradient_.compute(grid, full_.data());
  parallel_for(full_.size(), 4000, [&](std::size_t begin, std::size_t end) {
    formula::Jet part{};
    formula::JetOutput flux{};
    for (int slot = 0; slot < formula::slot_count; ++slot) {
      if (jet[slot] != nullptr) part[slot] = jet[slot] + begin;
      if (!flux_[slot].empty()) flux[slot] = &flux_[slot][begin];
    }
    equation.flux(end - begin, part, delta, flux);
  });
  add_divergence(grid, factor, out);
}

void Divergence::add_derivative(const Grid& grid, const double* v, double factor, Span out) {
  std::ranges::fill(full_, 0.0);
  grid.scatter(v, full_.data());
  const formula::Jet jet = gradient_.compute(grid, full_.data());
  for (int a = 0; a < grid.dimension(); ++a) {
    std::array<Product, 3> terms{};
    for (int b = 0; b < grid.dimension(); ++b)
      terms[b] = {flux_[hessian_slot(a, b)].data(), 0, jet[gradient_slot(b)]};
    sum_products(std::span(terms).first(grid.dimension()), flux_[gradient_slot(a)]);
  }
  add_divergence(grid, factor, out);
}

void Divergence::add_divergence(const Grid& grid, double factor, Span out) {
  std::ranges::fill(full_, 0.0);
  grid.scatter(out.data(), full_.data());
  for (int a = 0; a < grid.dimension(); ++a) {
    grid.axis(a).full().first.add(grid.full(), a, flux_[gradient_slot(a)].data(), full_.data(),
                                  factor * grid.metric(a));
  }
  grid.gather(full_.data(), out.data());
}

Vector Divergence::conductivity(const Grid& grid, int a, int b) const {
  Vector values(grid.interior().size());
  grid.gather(flux_[hessian_slot(a, b)].data(), values.data());
  return values;
}

}  // namespace specvmm::galerkin
