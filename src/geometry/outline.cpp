#include "geometry/outline.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numbers>
#include "spectral/bases/fourier.hpp"
#include "spectral/kernels/fft.hpp"
#include "specvmm/errors.hpp"

namespace specvmm::geometry {
namespace {

constexpr double turn = 2 * std::numbers::pi;
constexpr int most_curve_samples = 4096;
/// Of its size: how closely a series must follow a curve that it cannot follow to rounding.
constexpr double loosest_fit = 1e-9;
/// A map that is less round than this is as good as folded.
constexpr double least_roundness = 1e-3;
/// Above this share of the roundness of the nearest ellipse, nothing better is looked for.
constexpr double fair_roundness = 0.25;

[[noreturn]] void refuse_curve(std::string_view fault, Complex place) {
  const auto shown = [&](double x) { return std::abs(x) < 1e-4 * std::abs(place) + 1e-12 ? 0 : x; };
  throw InvalidInput("domain", fmt::format("the curve {} ({:.4g}, {:.4g})", fault, shown(place.real()),
                                           shown(place.imag())));
}

std::vector<double> even_angles(int count, double offset = 0) {
  std::vector<double> angles;
  for (int j = 0; j < count; ++j) angles.push_back(turn * (j + offset) / count);
  return angles;
}

std::vector<Complex> finite_points(const Curve& curve, const std::vector<double>& angles) {
  std::vector<Complex> points = curve(angles);
  for (std::size_t j = 0; j < points.size(); ++j) {
    if (!(std::abs(points[j]) < 1e150))
      throw InvalidInput("domain", fmt::format("the curve is not finite at theta = {:.4g}", angles[j]));
  }
  return points;
}

double extent_of(const std::vector<Complex>& points) {
  double extent = 0;
  for (const Complex point : points) extent = std::max(extent, std::abs(point - points[0]));
  return extent;
}

double cross(Complex a, Complex b) { return (std::conj(a) * b).imag(); }

std::vector<Complex> on_circle(const Layer& series, const std::vector<double>& angles) {
  std::array<std::vector<double>, 2> parts;
  for (const double angle : angles) {
    parts[0].push_back(std::cos(angle));
    parts[1].push_back(std::sin(angle));
  }
  PlaneMap({series}).apply(angles.size(), parts[0].data(), parts[1].data());
  std::vector<Complex> points;
  for (std::size_t j = 0; j < angles.size(); ++j) points.emplace_back(parts[0][j], parts[1][j]);
  return points;
}

/// The trigonometric interpolant, without the terms that are below the noise.
Layer series_through(const std::vector<Complex>& points, double noise) {
  const int n = static_cast<int>(points.size());
  Vector parts;
  for (const Complex point : points) parts.insert(parts.end(), {point.real(), point.imag()});
  Vector waves(parts.size());
  spectral::wave_transforms(n).analysis.apply({{n, 2, 1}}, 0, parts.data(), waves.data());
  Layer series{0, {{waves[0], waves[1]}}, {0}};
  for (std::size_t k = 1; 2 * k < points.size(); ++k) {
    const Complex real(waves[4 * k - 2], waves[4 * k - 1]);
    const Complex imaginary(-waves[4 * k + 1], waves[4 * k]);
    series.ahead.push_back(real + imaginary);
    series.behind.push_back(real - imaginary);
  }
  for (std::vector<Complex>* terms : {&series.ahead, &series.behind}) {
    for (Complex& term : *terms) term = std::abs(term) > noise ? term : 0;
    while (terms->size() > 2 && terms->back() == 0.0) terms->pop_back();
  }
  return series;
}

/// A curve as a Fourier series that runs anticlockwise.
struct Outline {
  Layer series;
  double error = 0;
};

// The misfit is largest where the curve is least smooth.
Outline outline_of(const Curve& curve) {
  const spectral::FftScope scope;
  for (int count = 64;; count *= 2) {
    const std::vector<Complex> points = finite_points(curve, even_angles(count));
    const double size = extent_of(points);
    const double rounding = 4e-16 * (size + std::abs(points[0]));
    Outline outline{series_through(points, rounding / 2)};
    const std::vector<double> between = even_angles(count, 1 / std::numbers::phi);
    const std::vector<Complex> truth = finite_points(curve, between);
    const std::vector<Complex> fitted = on_circle(outline.series, between);
    Complex worst;
    for (int j = 0; j < count; ++j) {
      if (const double misfit = std::abs(truth[j] - fitted[j]); misfit > outline.error)
        std::tie(outline.error, worst) = std::pair(misfit, truth[j]);
    }
    if (outline.error > 100 * rounding && count < most_curve_samples) continue;
    if (outline.error > 100 * rounding + loosest_fit * size)
      refuse_curve("must be smooth, but has a corner or too sharp a bend near", worst);
    double area = 0;
    for (int j = 0; j < count; ++j) area += cross(points[j] - points[0], points[(j + 1) % count] - points[0]);
    if (area < 0) {
      std::swap(outline.series.ahead, outline.series.behind);
      std::swap(outline.series.ahead[0], outline.series.behind[0]);
    }
    return outline;
  }
}

void check_closed(const Curve& curve) {
  const std::vector<Complex> ends = finite_points(curve, {0, turn});
  const double size = extent_of(finite_points(curve, even_angles(61)));
  if (!(size > 1e-12 * std::abs(ends[0]) + 1e-150)) refuse_curve("has no inside: it stays at", ends[0]);
  if (std::abs(ends[1] - ends[0]) > 1e-12 * (size + std::abs(ends[0])))
    refuse_curve(fmt::format("is not closed: it starts at ({:.4g}, {:.4g}), and at theta = 2*pi it ends at",
                             ends[0].real(), ends[0].imag()),
                 ends[1]);
}

/// The polygon's sides must not meet, and it must turn gently, once round.
void check_simple(const std::vector<Complex>& polygon) {
  const std::size_t n = polygon.size();
  const auto side = [&](std::size_t j) { return polygon[(j + 1) % n] - polygon[j % n]; };
  double turning = 0;
  bool is_convex = true;
  for (std::size_t j = 0; j < n; ++j) {
    const double angle = std::arg(side(j + 1) * std::conj(side(j)));
    if (std::abs(angle) > 0.4 * turn)
      refuse_curve("must be smooth, but has a corner or turns back near", polygon[(j + 1) % n]);
    turning += angle;
    is_convex &= angle >= 0;
  }
  if (is_convex && turning < 1.5 * turn) return;
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = j + 2; k < std::min(n, n + j - 1); ++k) {
      const Complex gap = polygon[k] - polygon[j];
      const double along = cross(gap, side(k)) / cross(side(j), side(k));
      const double other = cross(gap, side(j)) / cross(side(j), side(k));
      if (along >= 0 && along <= 1 && other >= 0 && other <= 1)
        refuse_curve("crosses itself near", polygon[j] + along * side(j));
    }
  }
}

Complex centroid_of(const std::vector<Complex>& polygon) {
  double area = 0;
  Complex moment;
  for (std::size_t j = 1; j + 1 < polygon.size(); ++j) {
    const double own = cross(polygon[j] - polygon[0], polygon[j + 1] - polygon[0]);
    area += own;
    moment += own / 3 * (polygon[0] + polygon[j] + polygon[j + 1]);
  }
  return moment / area;
}

/// The same curve by the angle about its centroid, if each ray from there meets it once.
std::optional<Outline> by_angle(const Outline& outline, const std::vector<Complex>& polygon) {
  const Complex centre = centroid_of(polygon);
  const std::size_t n = polygon.size();
  std::vector<double> seen{std::arg(polygon[0] - centre)};
  for (std::size_t j = 0; j < n; ++j)
    seen.push_back(seen.back() + std::arg((polygon[(j + 1) % n] - centre) / (polygon[j] - centre)));
  if (!std::ranges::is_sorted(seen)) return std::nullopt;
  const Curve curve = [&](const std::vector<double>& angles) {
    std::vector<double> low;
    for (const double angle : angles) {
      const auto above = std::ranges::upper_bound(seen, seen[0] + std::fmod(angle + turn - seen[0], turn));
      low.push_back(turn * static_cast<double>(above - seen.begin() - 1) / static_cast<double>(n));
    }
    for (int round = 1; round < 50; ++round) {
      std::vector<double> middle = low;
      for (double& value : middle) value += std::ldexp(turn / static_cast<double>(n), -round);
      const std::vector<Complex> points = on_circle(outline.series, middle);
      for (std::size_t j = 0; j < low.size(); ++j)
        low[j] = cross(points[j] - centre, std::polar(1.0, angles[j])) > 0 ? middle[j] : low[j];
    }
    return on_circle(outline.series, low);
  };
  try {
    Outline polar = outline_of(curve);
    polar.error += outline.error;
    return polar;
  } catch (const InvalidInput&) {
    return std::nullopt;
  }
}

double phase_of(const Layer& series) {
  if (std::abs(series.behind[1]) < 0.05 * std::abs(series.ahead[1])) return 0;
  return std::remainder(std::arg(series.behind[1] / series.ahead[1]) / 2, turn / 4);
}

std::shared_ptr<const PlaneMap> follow(const Recipe& recipe, Outline outline,
                                       const std::vector<Complex>& polygon) {
  Layer& series = outline.series;
  for (int k = 1; k < std::ssize(series.ahead); ++k) series.ahead[k] *= std::polar(1.0, k * recipe.phase);
  for (int k = 1; k < std::ssize(series.behind); ++k) series.behind[k] *= std::polar(1.0, -k * recipe.phase);
  std::vector<Layer> layers{series};
  if (recipe.power > 0) {
    // For ζ R(θ) this is ζ (c + |ζ|²ᵐ (R − c)), with R continued harmonically and c half its least value.
    const Complex centre = recipe.is_polar ? centroid_of(polygon) : 0;
    double nearest = INFINITY;
    for (const Complex point : polygon) nearest = std::min(nearest, std::abs(point - centre));
    const Complex core = std::polar(nearest / 2, std::arg(series.ahead[1]));
    series.behind[0] = std::exchange(series.ahead[0], 0) - centre;
    series.ahead[1] -= core;
    layers = {{0, {centre, core}}, {recipe.power, series.ahead}, {recipe.power + 1, {}, series.behind}};
  } else if (recipe.shift != 0.0) {
    layers[0].ahead[0] += recipe.shift * std::abs(series.ahead[1]);
    layers.push_back({1, {-recipe.shift * std::abs(series.ahead[1])}});
  }
  return std::make_shared<const PlaneMap>(std::move(layers), outline.error);
}

}  // namespace

std::shared_ptr<const PlaneMap> ellipse_map(double a, double b, Complex centre) {
  return std::make_shared<const PlaneMap>(std::vector<Layer>{{0, {centre, (a + b) / 2}, {0, (a - b) / 2}}});
}

std::shared_ptr<const PlaneMap> map_inside(const Curve& curve, std::optional<Recipe>& recipe) {
  check_closed(curve);
  const Outline outline = outline_of(curve);
  const int waves = static_cast<int>(std::max(outline.series.ahead.size(), outline.series.behind.size()));
  const std::vector<Complex> polygon =
      on_circle(outline.series, even_angles(std::clamp(8 * waves, 509, 2039)));
  check_simple(polygon);

  Lazy<std::optional<Outline>> polar;
  std::shared_ptr<const PlaneMap> best;
  double roundness = -INFINITY;
  const auto improves = [&](Recipe trial, bool has_phase = false) {
    const std::optional<Outline>& own =
        trial.is_polar ? polar.get([&] { return by_angle(outline, polygon); }) : outline;
    if (!own) return false;
    if (!has_phase) trial.phase = phase_of(own->series);
    const std::shared_ptr<const PlaneMap> map = follow(trial, *own, polygon);
    const double found = map->roundness();
    if (!(found > roundness + 0.05 * std::abs(found))) return false;
    std::tie(best, roundness, recipe) = std::tuple(map, found, trial);
    return true;
  };
  if (recipe && improves(*recipe, true) && roundness > least_roundness) return best;

  improves({});
  const auto [shorter, longer] = best->semi_axes();
  const auto is_fair = [&, ellipse = 2 * shorter * longer / (shorter * shorter + longer * longer)] {
    return roundness > fair_roundness * ellipse;
  };
  if (is_fair() || best->is_convex()) return best;
  for (double step = 0.4; step > 0.02;) {
    const Complex from = recipe->shift;
    bool has_moved = false;
    for (const Complex direction : {Complex(1), Complex(-1), Complex(0, 1), Complex(0, -1)})
      has_moved |= improves({.shift = from + step * direction});
    if (!has_moved) step /= 2;
  }
  for (int power = 1; power <= 32 && !is_fair(); power += 1 + power / 2) {
    const bool had_one = recipe->power > 0 && roundness > least_roundness;
    if (!(improves({.power = power}) | improves({.is_polar = true, .power = power})) && had_one) break;
  }
  if (roundness > least_roundness) return best;
  const PlaneMap plain({outline.series});
  const auto determinant = [&](double angle) { return plain.at(std::polar(1.0, angle)).determinant(); };
  refuse_curve("bounds a region that cannot be mapped from a disc: it is too far from star-shaped near",
               on_circle(outline.series, {std::ranges::min(even_angles(256), {}, determinant)})[0]);
}

}  // namespace specvmm::geometry
