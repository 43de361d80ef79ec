#include "studies/starter.hpp"

#include <algorithm>
#include <cmath>

#include "specvmm/errors.hpp"
#include "studies/walk.hpp"

namespace specvmm::studies {
namespace {

using formula::gradient_slot;
using formula::hessian_slot;

double mean(const Vector& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

/// The equation at the interior nodes, for D²u = h I and the values and slopes of a paraboloid half as deep.
class Paraboloid {
 public:
  explicit Paraboloid(Tracker& tracker)
      : system_(tracker.system()),
        equation_(galerkin::make_equation(tracker.study().model(),
                                          {tracker.variant().form == Form::root ? Form::root : Form::plain},
                                          tracker.state().viscosity)),
        values_(system_.size()) {
    const spectral::Grid& grid = system_.grid();
    spectral::Coordinates nodes = grid.interior_nodes();
    for (int a = 0; a < grid.dimension(); ++a) {
      for (double& x : nodes[a]) x -= spectral::coordinate(grid.box()[a], 0);
    }
    for (std::size_t i = 0; i < values_.size(); ++i) offsets_.push_back(galerkin::point_at(nodes, i));
    for (int slot = 0; slot < formula::slot_count; ++slot) {
      jet_[slot].resize(values_.size());
      derivatives_[slot].resize(values_.size());
    }
  }

  /// Evaluates F, its terms with second derivatives alone if `share` is 0.
  const Vector& evaluate(double h, double share) {
    const int dimension = system_.grid().dimension();
    std::ranges::fill(jet_[formula::value_slot], system_.offset());
    for (int a = 0; a < dimension; ++a) {
      std::ranges::fill(jet_[hessian_slot(a, a)], h);
      for (std::size_t i = 0; i < offsets_.size(); ++i) {
        jet_[gradient_slot(a)][i] = h * offsets_[i][a] / 2;
        jet_[formula::value_slot][i] += h * offsets_[i][a] * offsets_[i][a] / 4;
      }
    }
    equations::Batch batch{values_.size(), {}, system_.coefficients()};
    formula::JetOutput out{};
    for (int slot = 0; slot < formula::slot_count; ++slot) {
      batch.jet[slot] = jet_[slot].data();
      out[slot] = derivatives_[slot].data();
      std::ranges::fill(derivatives_[slot], 0.0);
    }
    equation_->bind(system_.state().parameters, share);
    equation_->evaluate(batch, values_.data(), out);
    if (equation_->has_flux() && h != 0)
      equation_->flux(values_.size(), batch.jet, 1e-8 * std::abs(h) / system_.grid().metric(0), out);
    diffusion_ = 0;
    for (int a = 0; a < dimension; ++a) diffusion_ += mean(derivatives_[hessian_slot(a, a)]) / dimension;
    if (equation_->has_flux()) {
      for (double& value : values_) value += h * dimension * diffusion_;
    }
    return values_;
  }

  /// The mean of ∂F/∂uₖₖ at the last evaluation.
  [[nodiscard]] double diffusion() const { return diffusion_; }

 private:
  galerkin::System& system_;
  std::unique_ptr<equations::Equation> equation_;
  std::vector<galerkin::Point> offsets_;
  galerkin::JetArrays jet_, derivatives_;
  Vector values_;
  double diffusion_ = 0;
};

/// The curvature h > 0 at which the second-order terms are as large as the load, or 0. They are usually a
/// power of h, so the secant method works on logarithms.
double balance(Paraboloid& paraboloid, double load, double h) {
  if (!(load > 0 && std::isfinite(load))) return 0;
  const auto excess = [&](double at) { return std::log(std::abs(mean(paraboloid.evaluate(at, 0))) / load); };
  double now = excess(h);
  double power = 2;
  for (int step = 0; step < 30 && std::isfinite(now) && std::abs(now) > 0.01; ++step) {
    const double change = std::clamp(-now / power, -10.0, 10.0);
    const double next = excess(h * std::exp(change));
    if (!std::isfinite(next)) break;
    power = std::max((next - now) / change, 0.05);
    h *= std::exp(change);
    now = next;
  }
  return std::abs(now) < 1 ? h : 0;
}

/// The load on a flat u, from samples of the data.
Vector load_sampled(Tracker& tracker) {
  const equations::Model& model = tracker.study().model();
  const spectral::Coordinates nodes = tracker.grid().interior_nodes();
  const auto equation = model.equation(Form::plain);
  equation->bind(tracker.state().parameters, 1);
  std::vector<Vector> samples;
  std::vector<const double*> coefficients;
  for (const equations::Coefficient& coefficient : equation->coefficients()) {
    samples.push_back(
        galerkin::BoxFunction(coefficient.formula, tracker.state().parameters, tracker.grid().box())
            .sample(nodes));
    coefficients.push_back(samples.back().data());
  }
  const std::size_t count = tracker.x.size();
  const Vector level(count, tracker.system().offset());
  const Vector zero(count);
  Vector load(count);
  Vector unused(count * formula::slot_count);
  equations::Batch batch{count, {}, coefficients};
  formula::JetOutput out{};
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    batch.jet[slot] = slot == formula::value_slot ? level.data() : zero.data();
    out[slot] = &unused[slot * count];
  }
  equation->evaluate(batch, load.data(), out);
  return load;
}

bool start_here(Tracker& tracker) {
  galerkin::State state = tracker.state();
  tracker.study().announce("finding a first solution at eps", state.viscosity, tracker.grid().resolution());
  state.blend = 0;
  tracker.system().set(state);
  std::ranges::fill(tracker.x, 0.0);
  if (!tracker.correct({1e-3}).converged) return false;
  tracker.hold({Knob::Kind::blend, "blend"});
  return walk(tracker, 1, 1);
}

}  // namespace

Scales measure_scales(Tracker& tracker) {
  const spectral::Grid& grid = tracker.grid();
  double shortest = 2 / grid.metric(0);
  double longest = shortest;
  for (int a = 0; a < grid.dimension(); ++a) {
    shortest = std::min(shortest, 2 / grid.metric(a));
    longest = std::max(longest, 2 / grid.metric(a));
  }
  const double from_boundary = 2 * tracker.system().boundary_range() / (longest * longest);

  Paraboloid paraboloid(tracker);
  const auto load_at = [&](double h) {
    Vector load = paraboloid.evaluate(h, 1);
    combine(1, load, -1, paraboloid.evaluate(h, 0), load);
    return load;
  };
  Scales scales;
  Vector load = load_at(0);
  if (!std::isfinite(max_abs(load))) load = load_at(std::max(from_boundary, 1 / shortest));
  scales.load_mean = mean(load);
  scales.is_load_negative = std::ranges::max(load_sampled(tracker)) <= 0;
  for (const double value : load) scales.load_size += std::abs(value) / static_cast<double>(load.size());

  // The root form is in units of curvature already.
  const double from_load =
      tracker.variant().form == Form::root
          ? scales.load_size
          : balance(paraboloid, scales.load_size, from_boundary > 0 ? from_boundary : 1 / shortest);
  const double probe =
      std::max(from_load, from_boundary) > 0 ? std::max(from_load, from_boundary) : 1 / shortest;
  Vector change = load_at(probe);
  combine(1, change, -1, load, change);
  scales.load_feeds_back =
      !(max_abs(change) <= 1e-9 * (scales.load_size + max_abs(paraboloid.evaluate(probe, 0))));
  scales.any_laplacian = grid.dimension() * probe;
  const double eps = tracker.state().viscosity;
  const double sign = std::copysign(1.0, eps);
  paraboloid.evaluate(sign * std::max(from_load, from_boundary), 0);
  double diffusion = std::abs(paraboloid.diffusion());
  if (!(diffusion > 0 && std::isfinite(diffusion)))
    diffusion = eps != 0 ? std::abs(eps) / (shortest * shortest) : 1;
  const double mean_share = from_load > 0 ? -scales.load_mean / scales.load_size : 0;
  scales.starter = {sign * diffusion, sign * mean_share * grid.dimension() * from_load};
  scales.viscosity = sign * diffusion * shortest * shortest;
  return scales;
}

void check_root_load(Study& study) {
  Tracker tracker(study, coarsest(study.data(), Basis::legendre), {}, study.target());
  if (std::ranges::max(load_sampled(tracker)) > 0) throw InvalidInput("form", "the root form needs f >= 0");
}

bool start(Tracker& tracker, const Scales& scales) {
  galerkin::State state = tracker.state();
  state.starter = scales.starter;
  const Resolution resolution = tracker.grid().resolution();
  double viscosity = std::max(0.01 * std::abs(scales.viscosity), std::abs(state.viscosity));
  for (int attempt = 0; attempt < 4; ++attempt, viscosity *= 4 * attempt) {
    state.viscosity = std::copysign(viscosity, scales.viscosity);
    // A load such as √(−u) vanishes on a flat u, and is defined on one side of it only.
    if (attempt > 0 && scales.starter.laplacian == 0 && scales.load_feeds_back) {
      state.starter.laplacian = std::copysign(scales.any_laplacian, attempt % 2 == 1 ? 1 : -1);
    }
    if (attempt > 0) tracker = Tracker(tracker.study(), resolution, tracker.variant(), state);
    tracker.system().set(state);
    if (start_here(tracker)) return true;
  }
  return false;
}

// The patch is u − Π (I − Lₐ) u for any u with the boundary values, where Lₐ interpolates linearly along axis
// a.
bool start_from_boundary(Tracker& tracker) {
  const spectral::Grid& grid = tracker.grid();
  std::vector<spectral::AxisOperator> less_lines;
  for (int a = 0; a < grid.dimension(); ++a) {
    const std::vector<double>& s = grid.axis(a).positions();
    const int n = grid.axis(a).degree();
    spectral::Matrix matrix(n + 1, n + 1);
    for (int i = 1; i < n; ++i) {
      matrix(i, i) = 1;
      matrix(i, 0) = (s[i] - 1) / 2;
      matrix(i, n) = -(s[i] + 1) / 2;
    }
    less_lines.push_back(matrix.packed(spectral::Symmetry::even));
  }
  Vector patch = tracker.field().values();
  combine(1, patch, -1, spectral::apply_each(less_lines, grid.full(), patch.data()), patch);
  tracker.x = tracker.system().unknowns({grid, std::move(patch)});
  return tracker.correct({1e-6}).converged;
}

}  // namespace specvmm::studies
