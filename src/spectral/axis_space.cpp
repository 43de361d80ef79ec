#include "spectral/axis_space.hpp"

#include <algorithm>
#include "spectral/axis.hpp"
#include "spectral/bases/fourier.hpp"
#include "spectral/dense.hpp"
#include "spectral/kernels/fft.hpp"

namespace specvmm::spectral {
namespace {

/// The two end rows of the first derivative, as outward slopes.
Matrix outward(const Axis& axis) {
  Matrix slopes = block(axis.derivative(1), axis.end_nodes(), axis.all_nodes());
  scale(-1, slopes.row(0), slopes.row(0));
  return slopes;
}

constexpr Indices both_rows{0, 2};

/// The inverse of the conditions' columns for the end nodes. Ends without a given slope stand alone.
Matrix inverse_at_ends(const Matrix& conditions, const Axis& axis, Ends ends) {
  Matrix square = block(conditions, both_rows, axis.end_nodes());
  for (const int end : {0, 1}) {
    if (ends[end] != End::slope) square(end, end) = 1;
  }
  return inverse(square);
}

}  // namespace

Symmetry AxisSpace::if_symmetric(Symmetry symmetry) const {
  return axis_.if_symmetric(
      ends_[0] == ends_[1] && axis_.spec().poles[0] == axis_.spec().poles[1] ? symmetry : Symmetry::none);
}

// Integration by parts turns ∂u/∂n = 0 into ∂u/∂n − mass · u″ = 0.
Matrix AxisSpace::conditions(bool is_weak) const {
  Matrix rows = outward(axis_);
  Matrix second = block(axis_.derivative(2), axis_.end_nodes(), axis_.all_nodes());
  const std::vector<double> mass = is_weak ? axis_.mass() : std::vector<double>();
  for (const int end : {0, 1}) {
    if (ends_[end] != End::slope) {
      std::ranges::fill(rows.row(end), 0.0);
    } else if (!mass.empty()) {
      combine(1, rows.row(end), end == 0 ? -mass.front() : -mass.back(), second.row(end), rows.row(end));
    }
  }
  return rows;
}

Matrix AxisSpace::end_values(bool is_weak) const {
  Matrix values(2, axis_.active_nodes().count);
  if (ends_ == periodic) values(1, 0) = 1;
  if (!has(End::slope)) return values;
  const Matrix rows = conditions(is_weak);
  values = product(inverse_at_ends(rows, axis_, ends_), block(rows, both_rows, axis_.active_nodes()));
  scale(-1, values.entries, values.entries);
  return values;
}

Matrix AxisSpace::restricted(const Matrix& a, Indices rows, bool is_weak) const {
  Matrix inner = block(a, rows, axis_.active_nodes());
  if (!has(End::slope) && ends_ != periodic) return inner;
  const Matrix outer = product(block(a, rows, axis_.end_nodes()), end_values(is_weak));
  combine(1, inner.entries, 1, outer.entries, inner.entries);
  return inner;
}

Matrix AxisSpace::weak_second() const {
  Matrix second = axis_.derivative(2);
  Matrix slopes = outward(axis_);
  for (const int end : {0, 1}) {
    const Span row = second.row(end * axis_.degree());
    if (ends_[end] == End::natural) combine(1, row, -axis_.penalty(end), slopes.row(end), row);
  }
  return second;
}

const Derivatives& AxisSpace::derivatives() const {
  return derivatives_.get([this] {
    if (const int n = axis_.degree(); ends_ == periodic && prefers_fft(n))
      return Derivatives{fft_derivative(n, 1, false), fft_derivative(n, 2, false)};
    return Derivatives{
        restricted(axis_.collocated_slope(), axis_.active_nodes()).packed(if_symmetric(Symmetry::odd)),
        restricted(weak_second(), axis_.active_nodes()).packed(if_symmetric(Symmetry::even))};
  });
}

const AxisOperator& AxisSpace::extension() const {
  return extension_.get([this] {
    Matrix identity(axis_.degree() + 1, axis_.degree() + 1);
    for (int j = 0; j < identity.rows; ++j) identity(j, j) = 1;
    return restricted(identity, axis_.all_nodes())
        .packed(ends_ == periodic ? Symmetry::none : if_symmetric(Symmetry::even));
  });
}

const AxisOperator& AxisSpace::end_slope(int end) const {
  return end_slopes_[end].get([&] {
    return restricted(axis_.derivative(1), {end * axis_.degree(), 1}).packed(Symmetry::none);
  });
}

Matrix AxisSpace::source_matrix() const {
  Matrix of_ends = block(weak_second(), axis_.active_nodes(), axis_.end_nodes());
  if (!has(End::slope)) return of_ends;
  return product(of_ends, inverse_at_ends(conditions(false), axis_, ends_));
}

const AxisOperator& AxisSpace::source() const {
  return source_.get([this] { return source_matrix().packed(if_symmetric(Symmetry::even)); });
}

const Modes& AxisSpace::modes(bool is_weak) const {
  is_weak |= !has(End::slope);
  return modes_[is_weak ? 1 : 0].get([&] {
    if (ends_ == periodic) return fourier_modes(axis_.degree());
    const std::vector<double> mass = is_weak ? axis_.active_mass() : std::vector<double>();
    return diagonalise(restricted(weak_second(), axis_.active_nodes(), is_weak), {mass, !mass.empty()},
                       if_symmetric(Symmetry::even));
  });
}

// Where no mass makes the operator symmetric, the nodes' spacing nearly does.
Modes AxisSpace::weighted_modes(std::vector<double> weights, std::array<double, 2> robin) const {
  Matrix second = restricted(weak_second(), axis_.active_nodes());
  weights.resize(second.rows, 1);
  for (const int end : {0, 1}) {
    if (ends_[end] == End::natural)
      second(end * (second.rows - 1), end * (second.rows - 1)) -= axis_.penalty(end) * robin[end];
  }
  const std::vector<double> exact =
      axis_.spec().map.is_graded() || has(End::slope) ? std::vector<double>() : axis_.active_mass();
  std::vector<double> mass;
  for (int i = 0; i < second.rows; ++i) {
    scale(weights[i], second.row(i), second.row(i));
    mass.push_back((exact.empty() ? axis_.cell(i).upper - axis_.cell(i).lower : exact[i]) / weights[i]);
  }
  const bool is_even = std::equal(weights.begin(), weights.end(), weights.rbegin()) && robin[0] == robin[1];
  return diagonalise(second, {mass, !exact.empty()}, is_even ? if_symmetric(Symmetry::even) : Symmetry::none);
}

std::array<double, 2> AxisSpace::bending_signs(bool is_clamped) const {
  const auto sign = [&](End end) {
    return end == End::free ? -1.0 : end == End::value && is_clamped ? 1.0 : 0.0;
  };
  return {sign(ends_[0]), sign(ends_[1])};
}

Matrix AxisSpace::bending_rows(bool is_clamped, bool is_weak) const {
  Matrix rows = restricted(axis_.derivative(2), axis_.end_nodes());
  Matrix slopes = restricted(outward(axis_), both_rows);
  for (const int end : {0, 1}) {
    const double sign = bending_signs(is_clamped)[end];
    combine(sign, rows.row(end), sign > 0 || is_weak ? -sign * axis_.penalty(end) : 0, slopes.row(end),
            rows.row(end));
  }
  return rows;
}

const AxisOperator& AxisSpace::bending(bool is_clamped) const {
  return bending_[is_clamped ? 1 : 0].get(
      [&] { return bending_rows(is_clamped, false).packed(if_symmetric(Symmetry::even)); });
}

// They start from those of the space with natural ends for the free ones. Of two ends that differ, only one
// is allowed for.
const Modes& AxisSpace::bending_modes(bool is_clamped) const {
  return bending_modes_[is_clamped ? 1 : 0].get([&] {
    const AxisSpace& base = axis_.space(replaced(ends_, End::free, End::natural));
    const std::array<double, 2> signs = bending_signs(is_clamped);
    const Indices end{signs[0] != 0 ? 0 : 1, 1};
    const Indices all{0, axis_.active_nodes().count};
    return diagonalise_update(base.modes(), block(base.source_matrix(), all, end),
                              block(bending_rows(is_clamped, true), end, all), signs[end.first],
                              if_symmetric(Symmetry::even) == Symmetry::even);
  });
}

}  // namespace specvmm::spectral
