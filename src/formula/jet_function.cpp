#include "formula/jet_function.hpp"

#include <algorithm>

#include "base/simd.hpp"
#include "formula/symmetric.hpp"

namespace specvmm::formula {
namespace {

/// A value, and its derivative by the matrix.
struct Linearised {
  double value = 0;
  Symmetric slope;
};

/// Stores `function(hessian)`, a Linearised, at each point.
template <int Dimension, class Function>
void map_hessians(const JetCall& call, Function function) {
  const JetCall local = call;
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < local.count; ++i) {
    const Linearised result = function(hessian_at<Dimension>(local.jet, i));
    local.value[i] = result.value;
    store_matrix<Dimension>(result.slope, 2, local.derivatives, i);
  }
}

template <int Dimension>
Linearised plain_form(const Symmetric& a) {
  return {determinant<Dimension>(a), cofactors<Dimension>(a)};
}

/// The least of the leading minors, which is positive if the matrix is positive definite.
template <int Dimension>
double least_minor(const Symmetric& a) {
  const double plane = std::min(determinant<2>(a), a.xx);
  return Dimension == 2 ? plane : std::min(determinant<3>(a), plane);
}

/// E = Π max(λᵢ, 0) + Σ min(λᵢ, 0), and its slope Σ (∂E/∂λᵢ) Pᵢ.
template <int Dimension>
[[gnu::always_inline]] inline Linearised elliptic_form(const Symmetric& a) {
  const Spectrum s = spectrum<Dimension>(a);
  const auto positive = [](const Eigenpair& pair) { return pair.value < 0 ? 0 : pair.value; };
  const auto term = [](const Eigenpair& pair, double others) {
    return Linearised{pair.value > 0 ? 0 : pair.value, (pair.value > 0 ? others : 1) * pair.projector};
  };
  const double low = positive(s.lowest);
  const double middle = Dimension == 2 ? 1 : positive(s.middle);
  const double high = positive(s.highest);
  const Linearised first = term(s.lowest, middle * high);
  const Linearised second = Dimension == 2 ? Linearised{} : term(s.middle, low * high);
  const Linearised third = term(s.highest, low * middle);
  // Cofactors keep the relative accuracy of a small eigenvalue, so they serve wherever they apply.
  const bool definite = least_minor<Dimension>(a) > 0;
  const Linearised plain = plain_form<Dimension>(a);
  return {definite ? plain.value : low * middle * high + first.value + second.value + third.value,
          choose(definite, plain.slope, first.slope + second.slope + third.slope)};
}

template <int Dimension>
void plain_loop(const JetCall& call) {
  map_hessians<Dimension>(call, [](const Symmetric& a) { return plain_form<Dimension>(a); });
}

template <int Dimension>
void elliptic_loop(const JetCall& call) {
  const double side = call.argument;
  std::size_t definite = 0;
  for (std::size_t i = 0; i < call.count; ++i) {
    definite += least_minor<Dimension>(side * hessian_at<Dimension>(call.jet, i)) > 0 ? 1 : 0;
  }
  if (definite == call.count) return plain_loop<Dimension>(call);
  const double parity = Dimension == 2 ? 1 : side;
  map_hessians<Dimension>(call, [=](const Symmetric& a) {
    const Linearised mirrored = elliptic_form<Dimension>(side * a);
    return Linearised{parity * mirrored.value, parity * side * mirrored.slope};
  });
}

/// λmin(A) = −λmax(−A)
template <int Dimension>
void extreme_loop(const JetCall& call) {
  map_hessians<Dimension>(call, [side = call.argument](const Symmetric& a) {
    // GCC keeps a constant aggregate in memory, and then does not vectorise.
    Spectrum all = spectrum<Dimension>(side * a);
    return Linearised{side * all.highest.value, all.highest.projector};
  });
}

template <int Dimension>
void infinity_loop(const JetCall& call) {
  const JetCall local = call;
  SPECVMM_INDEPENDENT_ITERATIONS
  for (std::size_t i = 0; i < local.count; ++i) {
    const Symmetric h = hessian_at<Dimension>(local.jet, i);
    const double x = local.jet[gradient_slot(0)][i];
    const double y = local.jet[gradient_slot(1)][i];
    const double z = Dimension == 2 ? 0 : local.jet[gradient_slot(2)][i];
    const Symmetric outer{x * x, y * y, z * z, x * y, x * z, y * z};
    local.value[i] = inner<Dimension>(h, outer);
    store_matrix<Dimension>(outer, 2, local.derivatives, i);
    local.derivatives[gradient_slot(0)][i] = 2 * (h.xx * x + h.xy * y + h.xz * z);
    local.derivatives[gradient_slot(1)][i] = 2 * (h.xy * x + h.yy * y + h.yz * z);
    if (Dimension == 3) local.derivatives[gradient_slot(2)][i] = 2 * (h.xz * x + h.yz * y + h.zz * z);
  }
}

SPECVMM_VECTORISED void evaluate_plain(const JetCall& call) {
  call.dimension == 2 ? plain_loop<2>(call) : plain_loop<3>(call);
}

SPECVMM_VECTORISED void evaluate_elliptic(const JetCall& call) {
  call.dimension == 2 ? elliptic_loop<2>(call) : elliptic_loop<3>(call);
}

SPECVMM_VECTORISED void evaluate_extreme(const JetCall& call) {
  call.dimension == 2 ? extreme_loop<2>(call) : extreme_loop<3>(call);
}

SPECVMM_VECTORISED void evaluate_infinity(const JetCall& call) {
  call.dimension == 2 ? infinity_loop<2>(call) : infinity_loop<3>(call);
}

}  // namespace

const JetFunction plain_determinant{evaluate_plain};
const JetFunction elliptic_determinant{evaluate_elliptic};
const JetFunction extreme_eigenvalue{evaluate_extreme};
const JetFunction infinity_laplacian{evaluate_infinity, true};

}  // namespace specvmm::formula
