#include "geometry/curved.hpp"

#include <algorithm>
#include <numbers>
#include "base/simd.hpp"
#include "formula/enclosure.hpp"
#include "formula/jet.hpp"

namespace specvmm::geometry {
namespace {

/// cos π s and sin π s, for |s| up to about 1. Unlike the library's they vectorise, and are exact on the
/// axes.
inline std::pair<double, double> half_turns(double s) {
  const double size = std::abs(s);
  const double reflected = size > 0.5 ? 1 - size : size;
  const double x = std::numbers::pi * (reflected > 0.25 ? 0.5 - reflected : reflected);
  double cosine = 1;
  double sine = 1;
  SPECVMM_UNROLL for (int k = 16; k > 0; k -= 2) {
    cosine = 1 - cosine * (x * x) * (1.0 / (k * (k - 1)));
    sine = 1 - sine * (x * x) * (1.0 / (k * (k + 1)));
  }
  sine *= x;
  return {(size > 0.5 ? -1 : 1) * (reflected > 0.25 ? sine : cosine),
          (s < 0 ? -1 : 1) * (reflected > 0.25 ? cosine : sine)};
}

/// (ρ, s) ← (ρ cos π s, ρ sin π s).
SPECVMM_VECTORISED void turn_points(std::size_t count, double* __restrict radius, double* __restrict angle) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto [cosine, sine] = half_turns(angle[i]);
    angle[i] = radius[i] * sine;
    radius[i] *= cosine;
  }
}

/// The same for bounds.
std::pair<Bounds, Bounds> turn_bounds(Bounds radius, Bounds angle) {
  const auto times = [&](formula::Op wave) {
    const Bounds own =
        formula::enclose(wave, {std::numbers::pi * angle.lower, std::numbers::pi * angle.upper}, {}, {});
    return formula::enclose(formula::Op::multiply, radius, own, {});
  };
  return {times(formula::Op::cos), times(formula::Op::sin)};
}

constexpr int pair_of(int a, int b) { return formula::hessian_slot(a, b) - formula::hessian_slot(0, 0); }

}  // namespace

Curved::Curved(Shape shape) : shape_(std::move(shape)) {
  std::ranges::copy(shape_.plane->bounds(), std::back_inserter(bounds_));
  if (shape_.height) bounds_.push_back(*shape_.height);
}

Role Curved::role(int axis) const {
  return std::array{shape_.hole > 0 ? Role::line : Role::diameter, Role::angle,
                    shape_.is_ball ? Role::latitude : Role::height}[axis];
}

void Curved::place(std::size_t count, const std::array<double*, 3>& positions) const {
  for (std::size_t i = 0; i < count && shape_.hole > 0; ++i) positions[0][i] = radius(positions[0][i]);
  if (shape_.is_ball) turn_points(count, positions[0], positions[2]);
  turn_points(count, positions[0], positions[1]);
  shape_.plane->apply(count, positions[0], positions[1]);
  for (std::size_t i = 0; i < count && shape_.height; ++i)
    positions[2][i] = coordinate(*shape_.height, positions[2][i]);
}

// Each coordinate is a product of one function for each axis.
ChartTaylor Curved::unit_taylor(const Point& position) const {
  using Factor = std::array<double, 3>;
  const auto waves = [](double s) {
    constexpr double pi = std::numbers::pi;
    const auto [cosine, sine] = half_turns(s);
    return std::pair(Factor{cosine, -pi * sine, -pi * pi * cosine},
                     Factor{sine, pi * cosine, -pi * pi * sine});
  };
  const Factor one{1, 0, 0};
  const Factor radial{radius(position[0]), radial_scale(), 0};
  const auto [cosine, sine] = waves(position[1]);
  const auto [level, rise] = shape_.is_ball ? waves(position[2]) : std::pair(one, Factor{position[2], 1, 0});
  const std::array<std::array<Factor, 3>, 3> factors{
      {{radial, cosine, level}, {radial, sine, level}, {shape_.is_ball ? radial : one, one, rise}}};
  ChartTaylor unit;
  for (int i = 0; i < 3; ++i) {
    const auto& [p, q, r] = factors[i];
    unit.point[i] = p[0] * q[0] * r[0];
    for (int a = 0; a < 3; ++a) {
      const auto order = [a](int axis, int b) { return (a == axis ? 1 : 0) + (b == axis ? 1 : 0); };
      unit.first[a][i] = p[order(0, -1)] * q[order(1, -1)] * r[order(2, -1)];
      for (int b = a; b < 3; ++b)
        unit.second[pair_of(a, b)][i] = p[order(0, b)] * q[order(1, b)] * r[order(2, b)];
    }
  }
  return unit;
}

ChartTaylor Curved::taylor(const Point& position) const {
  const ChartTaylor unit = unit_taylor(position);
  const PlaneMap::Taylor plane = shape_.plane->at({unit.point[0], unit.point[1]});
  const double stretch = shape_.height ? (shape_.height->upper - shape_.height->lower) / 2 : 0;
  const auto image = [&](const Point& v, Complex bend) {
    const Complex flat = v[0] * plane.first[0] + v[1] * plane.first[1] + bend;
    return Point{flat.real(), flat.imag(), stretch * v[2]};
  };
  ChartTaylor chart{{plane.value.real(), plane.value.imag(),
                     shape_.height ? coordinate(*shape_.height, unit.point[2]) : 0}};
  for (int a = 0; a < dimension(); ++a) {
    const Point& v = unit.first[a];
    chart.first[a] = image(v, 0);
    for (int b = a; b < dimension(); ++b) {
      const Point& w = unit.first[b];
      chart.second[pair_of(a, b)] =
          image(unit.second[pair_of(a, b)], v[0] * w[0] * plane.second[0] +
                                                (v[0] * w[1] + v[1] * w[0]) * plane.second[1] +
                                                v[1] * w[1] * plane.second[2]);
    }
  }
  return chart;
}

Location Curved::locate(const Point& point) const {
  if (!std::isfinite(max_abs(point))) return {};
  const Complex zeta = shape_.plane->inverse({point[0], point[1]});
  Point position{std::abs(zeta), std::arg(zeta) / std::numbers::pi,
                 shape_.height ? geometry::position(*shape_.height, point[2]) : 0};
  if (shape_.is_ball)
    position = {std::hypot(position[0], position[2]), position[1],
                std::atan2(position[2], position[0]) / std::numbers::pi};
  if (shape_.hole > 0) position[0] = geometry::position({shape_.hole, 1}, position[0]);
  for (double& s : position) s = std::clamp(s, -1.0, 1.0);
  const Point image = this->point(position);
  const double slack = 1e-12 * longest() + 1e-15 * max_abs(point) + 2 * shape_.plane->error();
  return {position, std::hypot(image[0] - point[0], image[1] - point[1],
                               shape_.height ? image[2] - point[2] : 0) <= slack};
}

// The plane's map is bounded by its tangent at the middle of the cell, and the rest.
std::array<Bounds, 3> Curved::enclose(const std::array<Bounds, 3>& positions) const {
  Bounds radial{radius(positions[0].lower), radius(positions[0].upper)};
  Bounds rise = positions[2];
  if (shape_.is_ball) std::tie(radial, rise) = turn_bounds(radial, rise);
  const auto [xi, eta] = turn_bounds(radial, positions[1]);
  const Complex half((xi.upper - xi.lower) / 2, (eta.upper - eta.lower) / 2);
  const PlaneMap::Taylor plane = shape_.plane->at(Complex(xi.lower, eta.lower) + half);
  std::array<Bounds, 3> cell{{{0, 0}, {0, 0}, {0, 0}}};
  for (const int a : {0, 1}) {
    const auto part = [a](Complex z) { return a == 0 ? z.real() : z.imag(); };
    const double reach = std::abs(part(plane.first[0])) * half.real() +
                         std::abs(part(plane.first[1])) * half.imag() +
                         shape_.plane->bend_bound() * std::norm(half) / 2;
    cell[a] = {std::clamp(part(plane.value) - reach, bounds_[a].lower, bounds_[a].upper),
               std::clamp(part(plane.value) + reach, bounds_[a].lower, bounds_[a].upper)};
  }
  if (shape_.height)
    cell[2] = {coordinate(*shape_.height, rise.lower), coordinate(*shape_.height, rise.upper)};
  return cell;
}

std::array<formula::Tangent, 3> Curved::tangents(const std::array<Bounds, 3>& positions) const {
  Point middle{};
  Point half{};
  for (int a = 0; a < 3; ++a) {
    middle[a] = (positions[a].lower + positions[a].upper) / 2;
    half[a] = (positions[a].upper - positions[a].lower) / 2;
  }
  // How far the cell reaches in the unit shape, and how far that is from straight.
  const double outward = radial_scale() * half[0];
  const double turn = std::numbers::pi * (half[1] + (shape_.is_ball ? half[2] : 0));
  const double arc = turn * (std::abs(radius(middle[0])) + outward);
  const double bend = turn * (outward + arc / 2);
  const Point unit = unit_taylor(middle).point;
  const auto [by_xi, by_eta] = shape_.plane->at({unit[0], unit[1]}).first;
  const double warp = shape_.plane->bend_bound() * std::pow(outward + arc, 2) / 2;
  const Point rests{std::hypot(by_xi.real(), by_eta.real()) * bend + warp,
                    std::hypot(by_xi.imag(), by_eta.imag()) * bend + warp,
                    shape_.is_ball ? length(2) / 2 * bend : 0};
  const ChartTaylor chart = taylor(middle);
  std::array<formula::Tangent, 3> all;
  for (int i = 0; i < 3; ++i)
    all[i] = {chart.point[i],
              {chart.first[0][i] * half[0], chart.first[1][i] * half[1], chart.first[2][i] * half[2]},
              rests[i]};
  return all;
}

double Curved::length(int axis) const {
  return axis == 2 ? bounds_[2].upper - bounds_[2].lower
                   : 2 * shape_.plane->semi_axes()[axis] * (axis == 0 ? radial_scale() : 1);
}

double Curved::detail_beyond(int angles) const {
  return (shape_.plane->beyond(angles / 2) + shape_.plane->error()) / shape_.plane->semi_axes()[0];
}

}  // namespace specvmm::geometry
