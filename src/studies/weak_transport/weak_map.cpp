#include "studies/weak_transport/weak_map.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "geometry/box.hpp"
#include "spectral/tabulate.hpp"
#include "studies/weak_transport/bisection_plan.hpp"
#include "studies/weak_transport/dual_potentials.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

double width_of(const Bounds& bounds) { return bounds.upper - bounds.lower; }

/// The greatest squared distance from a point of one box to one of another.
double farthest(const std::vector<Bounds>& from, const std::vector<Bounds>& onto) {
  double sum = 0;
  for (std::size_t a = 0; a < from.size(); ++a)
    sum += std::pow(std::max(from[a].upper - onto[a].lower, onto[a].upper - from[a].lower), 2);
  return sum;
}

/// With both boxes as the unit cube, a plan costs `fixed` less twice its mean of Σ wₐ xₐ yₐ.
struct CostForm {
  double fixed = 0;
  std::vector<double> weights;
  /// The squared distance between the centres of mass, which no plan undercuts.
  double shift = 0;
};

CostForm cost_form(const Histogram& from, const Histogram& onto) {
  CostForm form;
  for (int a = 0; a < from.dimension(); ++a) {
    const auto [mean, variance] = from.moments(a);
    const auto [other_mean, other_variance] = onto.moments(a);
    const double side = width_of(from.box()[a]);
    const double other_side = width_of(onto.box()[a]);
    form.weights.push_back(side * other_side);
    form.shift +=
        std::pow(from.box()[a].lower - onto.box()[a].lower + side * mean - other_side * other_mean, 2);
    form.fixed += side * side * variance + other_side * other_side * other_variance +
                  2 * form.weights[a] * mean * other_mean;
  }
  form.fixed += form.shift;
  return form;
}

/// Gaussian means of even samples, about each of some points.
spectral::AxisOperator gaussian_means(const std::vector<double>& points, const std::vector<double>& samples,
                                      double width) {
  Vector entries;
  for (const double point : points) {
    Vector row;
    for (const double sample : samples) {
      const double distance = std::abs(sample - point) / width;
      row.push_back(distance < 9 ? std::exp(-distance * distance / 2) : 0);
    }
    scale(1 / std::reduce(row.begin(), row.end()), row, row);
    entries.insert(entries.end(), row.begin(), row.end());
  }
  return {static_cast<int>(points.size()), static_cast<int>(samples.size()), entries,
          spectral::Symmetry::banded};
}

/// The first potential on the whole `box`, of which `from` is a part, blurred so that its degree resolves it.
geometry::Field blurred_potential(const DualPotentials& duals, Basis basis, const std::vector<Bounds>& box,
                                  const std::vector<Bounds>& from, const std::vector<Bounds>& onto) {
  const int degree = (box.size() < 3 ? 4 : 3) * duals.cells() / 2 + 1;
  const double width = tuning::weak_map_blur / degree;
  const geometry::Mesh mesh(spectral::Resolution(box.size(), {basis, degree, {}}), geometry::make_box(box));
  const double reach = 1 + 8 * width;
  const std::vector<double> samples =
      spectral::evenly_spaced({-reach, reach}, static_cast<int>(3 * reach / width));
  spectral::Coordinates lines(box.size());
  spectral::Coordinates affine(box.size());
  for (std::size_t a = 0; a < box.size(); ++a) {
    const auto offset = [&](double position) { return (position + 1) / 2 * width_of(box[a]); };
    for (const double sample : samples)
      lines[a].push_back((box[a].lower - from[a].lower + offset(sample)) / width_of(from[a]));
    for (const double position : mesh.axis(0).positions())
      affine[a].push_back(onto[a].lower * offset(position));
  }
  Vector values =
      spectral::apply_each(std::vector(box.size(), gaussian_means(mesh.axis(0).positions(), samples, width)),
                           spectral::shape_of(lines), duals.extended(lines).data());
  for (int a = 0; a < mesh.dimension(); ++a) combine(1, values, 1, spectral::spread_along(a, affine), values);
  const double at_corner = values[0];
  return {mesh, std::move(values), -at_corner};
}

/// The mean distance between the gradients of the dual potential and of its blurred form.
double blur_distance(const DualPotentials& duals, const geometry::Field& blurred, const Histogram& from,
                     const Vector& masses, const Histogram& onto) {
  spectral::Coordinates nodes;
  for (const Bounds& side : from.box()) nodes.push_back(spectral::evenly_spaced(side, duals.cells() + 1));

  const std::vector<spectral::Point> images = duals.node_images();
  Vector squares(masses.size());
  for (int a = 0; a < from.dimension(); ++a) {
    std::array<int, 3> orders{};
    orders[a] = 1;
    const Vector component = blurred.sample(nodes, orders);
    for (std::size_t i = 0; i < squares.size(); ++i)
      squares[i] +=
          std::pow(component[i] - std::lerp(onto.box()[a].lower, onto.box()[a].upper, images[i][a]), 2);
  }
  for (double& square : squares) square = std::sqrt(square);
  return dot(squares, masses);
}

}  // namespace

std::optional<WeakMap> find_weak_map(solvers::Job& job, const PosedDensity& source,
                                     const PosedDensity& target) {
  std::optional<WeakMap> result;
  job.attempt([&] {
    const Histogram from(source);
    const Histogram onto(target);
    const double misplaced = from.misplaced() + onto.misplaced();
    const double missed = from.missed() + onto.missed();
    const double sampling =
        misplaced * farthest(from.box(), onto.box()) + missed * farthest(source.box, target.box);
    const double stray = misplaced * std::sqrt(farthest(onto.box(), onto.box())) +
                         missed * std::sqrt(farthest(target.box, target.box));
    const CostForm form = cost_form(from, onto);
    std::vector<double> sides;
    for (const Bounds& side : onto.box()) sides.push_back(width_of(side));
    const Settings& settings = job.settings();
    const int finest = tuning::most_weak_cells[from.dimension() - 1];
    Bounds cost{form.shift, INFINITY};
    for (DualPotentials duals(form.weights, finest / 8);; duals.double_cells()) {
      const int n = duals.cells();
      job.announce("refining the cells; error so far", result ? result->weighted_error : INFINITY,
                   std::vector(from.dimension(), n));
      const std::array masses{from.node_masses(n), onto.node_masses(n)};
      const double most = duals.descend(masses);
      std::vector<Parcel> parcels;
      for (const Atom& atom : from.atoms(n)) parcels.push_back({atom, duals.image(atom.point)});
      const Plan plan = bisection_plan(std::move(parcels), onto.atoms(n), form.weights, sides);
      cost = {std::max(cost.lower, form.fixed - 2 * most),
              std::min(cost.upper, form.fixed - 2 * plan.product)};
      const double margin = sampling + 1e-9 * form.fixed;
      const double allowed = settings.tol * geometry::Box(target.box).longest();
      const double miss = tuning::weak_map_margin * plan.miss + stray;
      const bool has_cost = width_of(cost) <= std::max(2 * (settings.tol * cost.lower - margin), margin / 2);
      if (result && n < finest && !(has_cost && miss < allowed)) continue;
      WeakMap map{blurred_potential(duals, settings.basis, source.box, from.box(), onto.box()),
                  blurred_potential(duals.reversed(), settings.basis, target.box, onto.box(), from.box()),
                  INFINITY,
                  {std::max(cost.lower - margin, 0.0), cost.upper + margin}};
      map.weighted_error = miss + blur_distance(duals, map.potential, from, masses[0], onto);
      result = std::move(map);
      if (n == finest || (has_cost && result->weighted_error <= allowed)) return;
    }
  });
  return result;
}

}  // namespace specvmm::studies
