#include "geometry/patch.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/simd.hpp"

namespace specvmm::geometry {
namespace {

using formula::gradient_slot;
using formula::hessian_slot;

struct ChainRule {
  std::array<std::array<const double*, 3>, 3> gradients, framed;
  std::array<std::array<const double*, 3>, 6> bends;
  formula::JetOutput jet;
};

/// With G = ∂s/∂x: ∇u = Gᵀ ∂u, and D²u = Gᵀ (∂ₐ∂_b u − ∇u · ∂ₐ∂_b x) G.
template <int D, int Order>
void chain(const ChainRule rule, std::size_t begin, std::size_t end) {
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t n = begin; n < end; ++n) {
    double g[D][D];
    double slope[D] = {};
    double half[D][D] = {};
    SPECVMM_UNROLL for (int k = 0; k < D * D; ++k) {
      g[k / D][k % D] = rule.framed[k / D][k % D][n];
      slope[k % D] += rule.gradients[k / D][k % D][n] * rule.jet[gradient_slot(k / D)][n];
    }
    SPECVMM_UNROLL for (int i = 0; i < D; ++i) rule.jet[gradient_slot(i)][n] = slope[i];
    if constexpr (Order == 2) {
      SPECVMM_UNROLL for (int k = 0; k < D * D; ++k) {
        const int slot = hessian_slot(k / D, k % D);
        double bend = rule.jet[slot][n];
        SPECVMM_UNROLL for (int i = 0; i < D; ++i) bend -=
            slope[i] * rule.bends[slot - hessian_slot(0, 0)][i][n];
        SPECVMM_UNROLL for (int j = 0; j < D; ++j) half[k / D][j] += bend * g[k % D][j];
      }
      SPECVMM_UNROLL for (int k = 0; k < D * D; ++k) {
        double sum = 0;
        SPECVMM_UNROLL for (int a = 0; a < D; ++a) sum += g[a][k / D] * half[a][k % D];
        if (k / D <= k % D) rule.jet[hessian_slot(k / D, k % D)][n] = sum;
      }
    }
  }
}

SPECVMM_VECTORISED void apply_chain_rule(const ChainRule& rule, int dimension, int order, std::size_t begin,
                                         std::size_t end) {
  if (dimension == 2) return order == 1 ? chain<2, 1>(rule, begin, end) : chain<2, 2>(rule, begin, end);
  order == 1 ? chain<3, 1>(rule, begin, end) : chain<3, 2>(rule, begin, end);
}

}  // namespace

Patch::Patch(const spectral::Grid& grid, const Region& region, const spectral::Slice& nodes,
             bool is_collocated, Frame frame)
    : dimension_(grid.dimension()), full_(grid.full()), nodes_(nodes), determinant_(size()) {
  const spectral::Axis& radial = grid.axis(0);
  const auto rows = [&](const spectral::Matrix& all, spectral::Symmetry symmetry) {
    const int count = nodes.shape.extent[0];
    return block(all, {nodes.first[0], count}, radial.all_nodes())
        .packed(2 * nodes.first[0] + count == all.rows && !is_collocated ? radial.if_symmetric(symmetry)
                                                                         : spectral::Symmetry::none);
  };
  derivatives_[0] = {
      rows(is_collocated ? radial.collocated_slope() : radial.derivative(1), spectral::Symmetry::odd),
      rows(radial.derivative(2), spectral::Symmetry::even)};
  Coordinates positions = is_collocated ? grid.active_positions() : grid.positions();
  for (int a = 0; a < dimension_; ++a) {
    if (a > 0) derivatives_[a] = grid.axis(a).full();
    if (!is_collocated) positions[a].erase(positions[a].begin(), positions[a].begin() + nodes.first[a]);
    positions[a].resize(nodes.shape.extent[a]);
    for (int i = 0; i < dimension_; ++i) {
      gradients_[a][i].resize(size());
      for (int b = a; b < dimension_; ++b) bends_[hessian_slot(a, b) - hessian_slot(0, 0)][i].resize(size());
    }
  }
  parallel_for(size(), 2000, [&](std::size_t begin, std::size_t end) {
    for (std::size_t n = begin; n < end; ++n) {
      const ChartTaylor chart = region.taylor(spectral::point_at(positions, n));
      const auto [gradients, determinant] = chart.inverse(dimension_);
      determinant_[n] = determinant;
      for (int i = 0; i < dimension_; ++i) {
        for (int a = 0; a < dimension_; ++a) gradients_[a][i][n] = gradients[a][i];
        for (int k = 0; k < 6; ++k) {
          if (!bends_[k][i].empty()) bends_[k][i][n] = chart.second[k][i];
        }
      }
    }
  });
  if (frame == Frame::turned) turn();
}

// Gram–Schmidt on the gradients gives the Cholesky factor of their inner products.
void Patch::turn() {
  for (int a = 0; a < dimension_; ++a) {
    turned_[a].fill(Vector(size()));
    for (int b = 0; b <= a; ++b) {
      for (std::size_t n = 0; n < size(); ++n) {
        double rest = 0;
        for (int i = 0; i < dimension_; ++i) rest += gradients_[a][i][n] * gradients_[b][i][n];
        for (int k = 0; k < b; ++k) rest -= turned_[a][k][n] * turned_[b][k][n];
        turned_[a][b][n] = a == b ? std::sqrt(rest) : rest / turned_[b][b][n];
      }
    }
  }
}

double Patch::steepness(int a, std::size_t node) const {
  double sum = 0;
  for (int i = 0; i < dimension_; ++i) sum += gradients_[a][i][node] * gradients_[a][i][node];
  return std::sqrt(sum);
}

void Patch::differentiate(const double* full, int order, JetArrays& jet) const {
  thread_local JetArrays rows;
  const spectral::Shape shape = full_.with(0, nodes_.shape.extent[0]);
  formula::Jet reference{full + nodes_.first[0] * full_.with(0, 1).size()};
  const auto take = [&](const spectral::AxisOperator& derivative, int axis, int from, int slot) {
    if (rows[slot].size() < shape.size()) rows[slot].resize(shape.size());
    derivative.apply(axis == 0 ? full_ : shape, axis, axis == 0 ? full : reference[from], rows[slot].data());
    reference[slot] = rows[slot].data();
  };
  for (int a = 0; a < dimension_; ++a) {
    take(derivatives_[a].first, a, 0, gradient_slot(a));
    if (order == 2) take(derivatives_[a].second, a, 0, hessian_slot(a, a));
    for (int b = 0; b < a && order == 2; ++b)
      take(derivatives_[a].first, a, gradient_slot(b), hessian_slot(a, b));
  }
  spectral::Slice wanted = nodes_;
  wanted.first[0] = 0;
  ChainRule rule{};
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (reference[slot] == nullptr) continue;
    jet[slot].resize(size());
    rule.jet[slot] = jet[slot].data();
    spectral::for_each_index(
        wanted, shape,
        [to = rule.jet[slot], from = reference[slot]](std::size_t i, std::size_t j) { to[i] = from[j]; });
  }
  for (int i = 0; i < 3; ++i) {
    for (int a = 0; a < 3; ++a) {
      rule.gradients[a][i] = gradients_[a][i].data();
      rule.framed[a][i] = framed(a, i).data();
    }
    for (int k = 0; k < 6; ++k) rule.bends[k][i] = bends_[k][i].data();
  }
  parallel_for(size(), 8000, [&](std::size_t begin, std::size_t end) {
    apply_chain_rule(rule, dimension_, order, begin, end);
  });
}

}  // namespace specvmm::geometry
