#include "geometry/plane_map.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include "base/simd.hpp"

namespace specvmm::geometry {
namespace {

constexpr Complex imaginary_unit{0, 1};
constexpr std::size_t map_block = 128;

/// Without the care for infinities that makes operator* slow.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// A polynomial and two derivatives, by Horner's rule.
std::array<Complex, 3> horner(const std::vector<Complex>& series, Complex z) {
  std::array<Complex, 3> sums{};
  for (auto term = series.rbegin(); term != series.rend(); ++term)
    sums = {times(sums[0], z) + *term, times(sums[1], z) + sums[0], times(sums[2], z) + 2.0 * sums[1]};
  return sums;
}

/// (x, y) += |ζ|^(2 · power) · series(ξ + i · sign · η), for at most a block of points.
SPECVMM_VECTORISED void add_series(const std::vector<Complex>& series, int power, double sign,
                                   std::size_t count, const double* __restrict xi,
                                   const double* __restrict eta, double* __restrict x, double* __restrict y) {
  if (series.empty()) return;
  std::array<double, map_block> real;       // NOLINT(*-member-init): filled before use
  std::array<double, map_block> imaginary;  // NOLINT(*-member-init)
  std::fill_n(real.begin(), count, series.back().real());
  std::fill_n(imaginary.begin(), count, series.back().imag());
  for (auto term = series.rbegin() + 1; term != series.rend(); ++term) {
    const Complex own = *term;
    for (std::size_t i = 0; i < count; ++i) {
      const double next = real[i] * xi[i] - imaginary[i] * sign * eta[i] + own.real();
      imaginary[i] = real[i] * sign * eta[i] + imaginary[i] * xi[i] + own.imag();
      real[i] = next;
    }
  }
  for (int k = 0; k < power; ++k) {
    for (std::size_t i = 0; i < count; ++i) {
      real[i] *= xi[i] * xi[i] + eta[i] * eta[i];
      imaginary[i] *= xi[i] * xi[i] + eta[i] * eta[i];
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    x[i] += real[i];
    y[i] += imaginary[i];
  }
}

SPECVMM_VECTORISED void apply_affine(Complex centre, std::array<Complex, 2> first, std::size_t count,
                                     double* __restrict xi, double* __restrict eta) {
  for (std::size_t i = 0; i < count; ++i) {
    const double x = centre.real() + first[0].real() * xi[i] + first[1].real() * eta[i];
    eta[i] = centre.imag() + first[0].imag() * xi[i] + first[1].imag() * eta[i];
    xi[i] = x;
  }
}

/// The step in ζ that a linear map takes to this one.
Complex step_for(const std::array<Complex, 2>& first, Complex change) {
  return Complex((std::conj(change) * first[1]).imag(), (std::conj(first[0]) * change).imag()) /
         (std::conj(first[0]) * first[1]).imag();
}

Complex within_disc(Complex zeta) { return std::norm(zeta) > 1 ? zeta / std::abs(zeta) : zeta; }

/// The first and second derivatives along the boundary, by the angle.
std::array<Complex, 2> along_circle(const PlaneMap::Taylor& at, Complex zeta) {
  const double c = zeta.real();
  const double s = zeta.imag();
  return {c * at.first[1] - s * at.first[0], s * s * at.second[0] - 2 * s * c * at.second[1] +
                                                 c * c * at.second[2] - c * at.first[0] - s * at.first[1]};
}

}  // namespace

PlaneMap::PlaneMap(std::vector<Layer> layers, double error) : layers_(std::move(layers)), error_(error) {
  for (Layer& layer : layers_) {
    layer.ahead.resize(std::max<std::size_t>(layer.ahead.size(), 1));
    if (!layer.behind.empty()) layer.ahead[0] += std::exchange(layer.behind[0], 0);
    for (std::vector<Complex>* series : {&layer.ahead, &layer.behind}) {
      while (!series->empty() && series->back() == 0.0) series->pop_back();
      highest_ = std::max(highest_, static_cast<int>(series->size()) - 1);
      for (int k = 0; k < std::ssize(*series); ++k)
        bend_bound_ += std::abs((*series)[k]) * (k + 2 * layer.power) * (k + 2 * layer.power - 1);
    }
  }
}

void PlaneMap::apply(std::size_t count, double* xi, double* eta) const {
  if (bend_bound_ == 0) return apply_affine(harmonic(0), tangent(), count, xi, eta);
  for (std::size_t first = 0; first < count; first += map_block) {
    const std::size_t length = std::min(map_block, count - first);
    std::array<std::array<double, map_block>, 2> sums;  // NOLINT(*-member-init): filled before use
    for (auto& sum : sums) std::fill_n(sum.begin(), length, 0.0);
    for (const Layer& layer : layers_) {
      add_series(layer.ahead, layer.power, 1, length, xi + first, eta + first, sums[0].data(),
                 sums[1].data());
      add_series(layer.behind, layer.power, -1, length, xi + first, eta + first, sums[0].data(),
                 sums[1].data());
    }
    std::copy_n(sums[0].begin(), length, xi + first);
    std::copy_n(sums[1].begin(), length, eta + first);
  }
}

PlaneMap::Taylor PlaneMap::at(Complex zeta) const {
  Taylor sum{};
  const std::array twice{2 * zeta.real(), 2 * zeta.imag()};
  for (const Layer& layer : layers_) {
    const std::array<Complex, 3> p = horner(layer.ahead, zeta);
    const std::array<Complex, 3> q = horner(layer.behind, std::conj(zeta));
    const Complex value = p[0] + q[0];
    const std::array first{p[1] + q[1], times(imaginary_unit, p[1] - q[1])};
    const std::array second{p[2] + q[2], times(imaginary_unit, p[2] - q[2]), -p[2] - q[2]};
    // The factor and its derivatives by |ζ|².
    std::array<double, 3> factor{1, 0, 0};
    for (int k = 0; k < layer.power; ++k) {
      const double squared = std::norm(zeta);
      factor = {factor[0] * squared, factor[1] * squared + factor[0], factor[2] * squared + 2 * factor[1]};
    }
    sum.value += factor[0] * value;
    for (const int a : {0, 1}) {
      sum.first[a] += factor[0] * first[a] + factor[1] * twice[a] * value;
      for (int b = a; b < 2; ++b)
        sum.second[a + b] += factor[0] * second[a + b] +
                             factor[1] * (twice[a] * first[b] + twice[b] * first[a]) +
                             (factor[2] * twice[a] * twice[b] + (a == b ? 2 * factor[1] : 0)) * value;
    }
  }
  return sum;
}

std::array<Complex, 2> PlaneMap::tangent() const {
  return {harmonic(1) + harmonic(-1), times(imaginary_unit, harmonic(1) - harmonic(-1))};
}

Complex PlaneMap::approach(Complex point, Complex zeta) const {
  Taylor here = at(zeta);
  for (int round = 0; round < 40; ++round) {
    const double before = std::norm(point - here.value);
    const Complex step = step_for(here.first, point - here.value);
    if (std::norm(step) < 1e-20) return within_disc(zeta + step);
    for (double share = 1;; share /= 4) {
      const Complex next = within_disc(zeta + share * step);
      here = at(next);
      if (std::norm(point - here.value) < (1 - 0.1 * share) * before) {
        zeta = next;
        break;
      }
      if (share < 0.02) return zeta;
    }
  }
  return zeta;
}

Complex PlaneMap::inverse(Complex point) const {
  Complex zeta = within_disc(step_for(tangent(), point - harmonic(0)));
  if (bend_bound_ == 0) return zeta;
  zeta = approach(point, zeta);
  if (std::abs(at(zeta).value - point) < 1e-13 * semi_axes()[1]) return zeta;
  const auto& seeds = seeds_.get([this] {
    std::vector<std::array<Complex, 2>> all;
    for (const Complex direction : directions(1)) {
      for (const double radius : {0.3, 0.5, 0.65, 0.8, 0.9, 0.96, 1.0})
        all.push_back({radius * direction, at(radius * direction).value});
    }
    return all;
  });
  return approach(
      point, std::ranges::min(seeds, {}, [&](const auto& seed) { return std::norm(seed[1] - point); })[0]);
}

Complex PlaneMap::harmonic(int k) const {
  Complex sum;
  for (const Layer& layer : layers_) {
    if (k >= 0 && k < std::ssize(layer.ahead)) sum += layer.ahead[k];
    if (k <= 0 && -k < std::ssize(layer.behind)) sum += layer.behind[-k];
  }
  return sum;
}

double PlaneMap::beyond(int k) const {
  double sum = 0;
  while (++k <= highest_) sum += std::abs(harmonic(k)) + std::abs(harmonic(-k));
  return sum;
}

std::array<double, 2> PlaneMap::semi_axes() const {
  const double ahead = std::abs(harmonic(1));
  const double behind = std::abs(harmonic(-1));
  return {std::abs(ahead - behind), ahead + behind};
}

std::vector<Complex> PlaneMap::directions(int for_each_wave) const {
  const int count = std::clamp(4 * for_each_wave * highest_, 64 * for_each_wave, 512 * for_each_wave);
  std::vector<Complex> all;
  for (int j = 0; j < count; ++j) all.push_back(std::polar(1.0, 2 * std::numbers::pi * j / count));
  return all;
}

// From each sample that is further out than its neighbours, Newton's method finds where the boundary turns.
std::array<Bounds, 2> PlaneMap::bounds() const {
  const std::vector<Complex> ring = directions(bend_bound_ == 0 ? 1 : 3);
  std::vector<Complex> points;
  for (const Complex zeta : ring) points.push_back(at(zeta).value);
  const auto reach = [&](Complex towards) {
    const auto part = [&](Complex z) { return (std::conj(towards) * z).real(); };
    double furthest = -INFINITY;
    for (std::size_t j = 0; j < ring.size(); ++j) {
      if (part(points[j]) <
          std::max(part(points[(j + 1) % ring.size()]), part(points[(j + ring.size() - 1) % ring.size()])))
        continue;
      Complex zeta = ring[j];
      for (int round = 0; round < 6; ++round) {
        const Taylor here = at(zeta);
        furthest = std::max(furthest, part(here.value));
        const auto [slope, bend] = along_circle(here, zeta);
        if (!(part(bend) < 0) || std::abs(part(slope)) < -1e-9 * part(bend)) break;
        zeta *= std::polar(1.0, -part(slope) / part(bend));
      }
    }
    return furthest;
  };
  return {{{-reach(-1), reach(1)}, {-reach(-imaginary_unit), reach(imaginary_unit)}}};
}

bool PlaneMap::is_convex() const {
  return std::ranges::all_of(directions(3), [this](Complex zeta) {
    const auto [slope, bend] = along_circle(at(zeta), zeta);
    return (std::conj(slope) * bend).imag() > -1e-6 * std::norm(slope);
  });
}

double PlaneMap::roundness() const {
  double least = 1;
  for (const Complex direction : directions(2)) {
    for (int ring = 0; ring <= 16; ++ring) {
      const Taylor here = at(std::sin(std::numbers::pi * ring / 32) * direction);
      least = std::min(
          least, 2 * here.determinant() / (std::norm(here.first[0]) + std::norm(here.first[1]) + 1e-300));
    }
  }
  return least;
}

}  // namespace specvmm::geometry
