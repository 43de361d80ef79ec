#include "galerkin/preconditioners/radial.hpp"

#include "geometry/curved.hpp"

namespace specvmm::galerkin {

using spectral::End;
using spectral::Matrix;

RadialMatrices::RadialMatrices(const Mesh& mesh, Condition condition, const RingOperator& op)
    : axis_(mesh.axis(0)),
      condition_(condition),
      op_(op),
      angles_(mesh.axis(1).degree()),
      round_axes_(as_curved(mesh.region()).shape().is_ball ? 2 : 1),
      scale_(as_curved(mesh.region()).radial_scale()),
      active_(axis_.active_nodes()) {
  const int mirrored = axis_.spec().has_side(0) ? 0 : active_.first;
  const int count = axis_.degree() + 1 - mirrored;
  active_.first -= mirrored;
  for (int i = 0; i < count; ++i)
    radii_.push_back(as_curved(mesh.region()).radius(axis_.positions()[mirrored + i]));
  const auto folded = [&](int order, double sign) {
    const Matrix& all = axis_.derivative(order);
    Matrix half = block(all, {mirrored, count}, {mirrored, count});
    if (mirrored > 0)
      combine(1, half.entries, sign, block(all, {mirrored, count}, {mirrored - 1, count, -1}).entries,
              half.entries);
    scale(std::pow(scale_, -order), half.entries, half.entries);
    return half;
  };
  first_ = {folded(1, 1), folded(1, -1)};
  second_ = {folded(2, 1), folded(2, -1)};
  if (std::ranges::max(op.rings, {}, &Ring::conductivity).conductivity > 0)
    divergence_ = {divergence_term(0), divergence_term(1)};
}

// That is (a u′)′ − a u″.
Matrix RadialMatrices::divergence_term(int parity) const {
  Matrix flux = first_[parity];
  Matrix term = second_[parity];
  for (int i = 0; i < flux.rows; ++i) {
    scale(op_.rings[ring_at(i)].conductivity, flux.row(i), flux.row(i));
    scale(op_.rings[ring_at(i)].conductivity, term.row(i), term.row(i));
  }
  combine(1, product(first_[1 - parity], flux).entries, -1, term.entries, term.entries);
  return term;
}

int RadialMatrices::end_at(int radius) const {
  return radius + 1 == std::ssize(radii_) ? 1 : radius == 0 && axis_.spec().has_side(0) ? 0 : -1;
}

// On f(ρ) e^(ikθ), ∂ξ² − ∂η² gives half of f″ − (2q + 1) f′/ρ + q (q + 2) f/ρ² to the wave k ± 2, where q =
// ±k.
RadialMatrices::Row RadialMatrices::row_of(const Chain& chain, Part part, int radius, int k, int step) const {
  const Ring& ring = (part == Part::own ? op_.rings : op_.laplacian)[ring_at(radius)];
  const double inverse = 1 / radii_[radius];
  const double eigenvalue = chain.waves.empty() ? chain.eigenvalue : k * k;
  const double q = step * k;
  const double half = ring.skew / 2;
  const Row around = step != 0
                         ? Row{}
                         : Row{0, ring.around * round_axes_ * inverse,
                               -ring.around * eigenvalue * inverse * inverse - ring.along_z * chain.second};
  Row row = step != 0 ? Row{half, -half * (2 * q + 1) * inverse, half * q * (q + 2) * inverse * inverse}
                      : Row{ring.radial, around[1] + ring.drift, around[2] - ring.reaction};
  const int end = end_at(radius);
  if (end < 0) return row;

  const End kind = axis_.spec().ends[end];
  const bool is_clamped = kind == End::value && condition_ == Condition::neumann;
  if (part == Part::inner && kind != End::natural && !is_clamped)
    return kind == End::free || condition_ == Condition::moment ? around : Row{};
  if (kind == End::free && part == Part::own) return row;
  // The weak term, with the conormal derivative.
  const double penalty = axis_.penalty(end) / scale_;
  const double sign = 2 * end - 1;
  row[1] -= penalty * sign * (step != 0 ? half : ring.radial);
  row[2] += penalty * sign * half * q * inverse;
  if (step == 0 && part != Part::outer)
    row[2] -= penalty * ring.radial * op_.robin[end] / std::sqrt(op_.laplacian[ring_at(radius)].radial);
  return row;
}

void RadialMatrices::add_rows(const Chain& chain, Part part, int k, int step, double factor,
                              Matrix& block) const {
  const int count = static_cast<int>(radii_.size());
  const int parity = chain.is_odd ? 1 : 0;
  if (block.rows == 0) block = Matrix(count, count);
  for (int i = 0; i < count; ++i) {
    const auto [bend, slope, value] = row_of(chain, part, i, k, step);
    for (int j = 0; j < count; ++j)
      block(i, j) += factor * (bend * second_[parity](i, j) + slope * first_[parity](i, j));
    block(i, i) += factor * value;
  }
  if (part == Part::own && step == 0 && divergence_[parity].rows > 0)
    combine(1, block.entries, 1, divergence_[parity].entries, block.entries);
}

// Waves below 0 and beyond half the angles fold back. Those two count once in a sum, and the others twice.
BlockBand RadialMatrices::second_order(const Chain& chain, Part part) const {
  const int count = std::max(1, static_cast<int>(chain.waves.size()));
  BlockBand matrix(count, chain.waves.empty() ? 0 : part == Part::own && op_.viscosity != 0 ? 2 : 1);
  const auto copies = [this](int k) { return 2 * k % angles_ == 0 ? 1.0 : 2.0; };
  for (int j = 0; j < count; ++j) {
    const int k = chain.waves.empty() ? 0 : chain.waves[j];
    add_rows(chain, part, k, 0, 1, matrix(j, j));
    for (int step = -1; step <= 1 && !chain.waves.empty(); step += 2) {
      const int target = std::min(std::abs(k + 2 * step), angles_ - k - 2 * step);
      const int i = j + (target - k) / 2;
      const double sign = chain.has_sines && target != k + 2 * step ? -1 : 1;
      if (i >= 0 && i < count)
        add_rows(chain, part, k, step, sign * copies(k) / copies(target), matrix(i, j));
    }
  }
  return matrix;
}

BlockBand RadialMatrices::of(const Chain& chain) const {
  const spectral::Indices all{0, static_cast<int>(radii_.size())};
  BlockBand matrix = second_order(chain, Part::own);
  matrix.for_each([&](int, int, Matrix& own) { own = block(own, active_, active_); });
  if (op_.viscosity != 0) {
    BlockBand inner = second_order(chain, Part::inner);
    BlockBand outer = second_order(chain, Part::outer);
    inner.for_each([&](int, int, Matrix& own) {
      own = block(own, all, active_);
      for (int i = 0; i < all.count && condition_ == Condition::flux; ++i) {
        if (end_at(i) < 0 || axis_.spec().ends[end_at(i)] != End::value) continue;
        const Matrix& slope = first_[chain.is_odd ? 1 : 0];
        for (int j = active_.first; j < active_.first + active_.count; ++j)
          combine(1, own.row(i), -slope(i, j) / slope(i, i), own.row(j), own.row(i));
      }
    });
    outer.for_each([&](int, int, Matrix& own) {
      own = block(own, active_, all);
      for (int i = 0; i < own.rows; ++i) scale(op_.fourth[i], own.row(i), own.row(i));
    });
    matrix.add_product(-op_.viscosity, outer, inner);
  }
  matrix.for_each([&](int row, int column, Matrix& own) {
    for (int i = 0; i < own.rows; ++i) {
      if (op_.rings[i].pin > 0) std::ranges::fill(own.row(i), 0.0);
      if (row == column)
        own(i, i) -= op_.rings[i].pin + op_.viscosity * std::pow(op_.laplacian[i].along_z, 2) *
                                            (chain.fourth - chain.second * chain.second);
    }
  });
  return matrix;
}

}  // namespace specvmm::galerkin
