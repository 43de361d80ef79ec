#include "galerkin/preconditioners/fast_diagonalisation.hpp"

#include <algorithm>
#include "base/simd.hpp"
#include "galerkin/jets.hpp"

namespace specvmm::galerkin {
namespace {

/// The terms of the symbol that the axes so far contribute. With μₖ and βₖ for −∂ₖ² and ∂ₖ⁴, Δ² is
/// Σ βₖ + 2 Σ μₖ μₗ over k < l.
struct Symbol {
  double value = 0;
  double laplacian = 0;
};

struct AxisSymbol {
  const spectral::Modes& modes;
  double metric_squared;
  double diffusion;
  double viscosity;

  [[nodiscard]] Symbol extend(const Symbol& so_far, std::size_t mode) const {
    const double second = metric_squared * modes.second[mode];
    const double fourth = metric_squared * metric_squared * modes.fourth[mode];
    return {so_far.value + diffusion * second + viscosity * (fourth + 2 * second * so_far.laplacian),
            so_far.laplacian + second};
  }
};

SPECVMM_VECTORISED void invert_row(const AxisSymbol axis, const Symbol so_far, double* __restrict row) {
  for (std::size_t k = 0; k < axis.modes.second.size(); ++k) row[k] = -1 / axis.extend(so_far, k).value;
}

}  // namespace

TensorModes modes_of(const spectral::Grid& grid) {
  TensorModes modes;
  for (int a = 0; a < grid.dimension(); ++a) modes.push_back(&diffusive_space(grid.axis(a)).modes(true));
  return modes;
}

const spectral::AxisSpace& diffusive_space(const spectral::Axis& axis) {
  return axis.space(replaced(axis.spec().ends, spectral::End::free, spectral::End::natural));
}

const spectral::AxisSpace& space_of_laplacian(const spectral::Axis& axis, Condition condition) {
  const spectral::AxisSpace& space = diffusive_space(axis);
  return condition == Condition::flux
             ? axis.space(replaced(space.ends(), spectral::End::value, spectral::End::slope))
             : space;
}

bool bends(const spectral::Axis& axis, Condition condition) {
  return std::ranges::any_of(axis.spec().ends, [&](spectral::End end) {
    return end == spectral::End::free || (end == spectral::End::value && condition == Condition::neumann);
  });
}

void FastDiagonalisation::set(const Mesh& mesh, TensorModes modes, const ConstantOperator& op) {
  modes_ = std::move(modes);
  const auto along = [&](int a) {
    return AxisSymbol{*modes_[a], mesh.metric(a) * mesh.metric(a), op.diffusion[a], op.viscosity};
  };
  const int last = mesh.dimension() - 1;
  const int middle = last == 2 ? shape_.extent[1] : 1;
  double* row = inverse_symbol_.data();
  if (last == 0) return invert_row(along(0), {op.reaction, 0}, row);
  for (int i = 0; i < shape_.extent[0]; ++i) {
    const Symbol first = along(0).extend({op.reaction, 0}, i);
    for (int j = 0; j < middle; ++j, row += shape_.extent[last]) {
      invert_row(along(last), last == 2 ? along(1).extend(first, j) : first, row);
    }
  }
}

void FastDiagonalisation::transform_planes(spectral::AxisOperator spectral::Modes::*transform,
                                           const double* in, double* out) const {
  if (modes_.size() == 1) return void(std::copy_n(in, shape_.size(), out));
  if (modes_.size() == 2) return (modes_[1]->*transform).apply(shape_, 1, in, out);
  for_each_slab(shape_, [&](const spectral::Shape& slab, std::size_t first) {
    thread_local Vector between;
    if (between.size() < slab.size()) between.resize(slab.size());
    (modes_[1]->*transform).apply(slab, 1, in + first, between.data());
    (modes_[2]->*transform).apply(slab, 2, between.data(), out + first);
  });
}

void FastDiagonalisation::solve(ConstSpan in, Span out, Span work) const {
  transform_planes(&spectral::Modes::to_modes, in.data(), work.data());
  modes_[0]->to_modes.apply(shape_, 0, work.data(), out.data());
  multiply(out, inverse_symbol_, out);
  modes_[0]->from_modes.apply(shape_, 0, out.data(), work.data());
  transform_planes(&spectral::Modes::from_modes, work.data(), out.data());
}

}  // namespace specvmm::galerkin
