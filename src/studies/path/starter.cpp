#include "studies/path/starter.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/natural.hpp"
#include "equations/root_form.hpp"
#include "galerkin/lifting.hpp"
#include "geometry/box.hpp"
#include "specvmm/errors.hpp"
#include "tuning/continuation.hpp"

namespace specvmm::studies {
namespace {

using formula::gradient_slot;
using formula::hessian_slot;

double mean(const Vector& values) {
  double sum = 0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

/// The equation at the active nodes, for D²u = h I and the values and slopes of a paraboloid half as deep.
class Paraboloid {
 public:
  Paraboloid(const galerkin::ProblemData& data, const geometry::Mesh& mesh, const State& state, Form form,
             bool is_sampled)
      : region_(mesh.region()),
        parameters_(state.parameters),
        flux_(data.model.flux()),
        equation_(make_equation(data.model, form == Form::root ? form : Form::plain, state.viscosity)),
        values_(mesh.active().size()) {
    const spectral::Coordinates positions = mesh.active_positions();
    for (const data::Datum& datum : data.coefficients) {
      coefficients_.push_back(
          is_sampled ? data::RegionFunction(datum.formula(), parameters_, region_).sample(positions)
                     : datum.on(mesh, parameters_).values);
    }
    for (const data::Datum& datum : data.flux_coefficients)
      flux_coefficients_.push_back(datum.on(mesh, parameters_).values);
    spectral::Point centre = region_.point({});
    for (int a = 0; a < region_.dimension() && region_.is_curved(); ++a)
      centre[a] = geometry::coordinate(region_.bounds()[a], 0);
    for (std::size_t i = 0; i < values_.size(); ++i) {
      spectral::Point& offset = offsets_.emplace_back(region_.point(spectral::point_at(positions, i)));
      for (int a = 0; a < 3; ++a) offset[a] -= centre[a];
    }
    for (int slot = 0; slot < formula::slot_count; ++slot) {
      jet_[slot].resize(values_.size());
      derivatives_[slot].resize(values_.size());
    }
  }

  /// Evaluates F, its terms with second derivatives alone if `share` is 0.
  const Vector& evaluate(double h, double share) {
    const int dimension = region_.dimension();
    std::ranges::fill(jet_[formula::value_slot], level);
    for (int a = 0; a < dimension; ++a) {
      std::ranges::fill(jet_[hessian_slot(a, a)], h);
      for (std::size_t i = 0; i < offsets_.size(); ++i) {
        jet_[gradient_slot(a)][i] = h * offsets_[i][a] / 2;
        jet_[formula::value_slot][i] += h * offsets_[i][a] * offsets_[i][a] / 4;
      }
    }
    std::vector<const double*> coefficients;
    for (const Vector& values : coefficients_) coefficients.push_back(values.data());
    const std::vector<Vector> traces = conductivities(h);
    std::vector<Vector> divergences = traces;
    std::vector<Vector> slopes = traces;
    std::vector<double*> by_divergence;
    for (std::size_t k = 0; k < traces.size(); ++k) {
      scale(h, traces[k], divergences[k]);
      coefficients.push_back(divergences[k].data());
      by_divergence.push_back(slopes[k].data());
    }
    equations::Batch batch{values_.size(), {}, coefficients, {}, by_divergence};
    formula::JetOutput out{};
    for (int slot = 0; slot < formula::slot_count; ++slot) {
      batch.jet[slot] = jet_[slot].data();
      out[slot] = derivatives_[slot].data();
      std::ranges::fill(derivatives_[slot], 0.0);
    }
    equation_->bind(parameters_, share);
    equation_->evaluate(batch, values_.data(), out);
    diffusion_ = 0;
    for (int a = 0; a < dimension; ++a) diffusion_ += mean(derivatives_[hessian_slot(a, a)]) / dimension;
    for (std::size_t k = 0; k < traces.size(); ++k)
      diffusion_ += dot(traces[k], slopes[k]) / static_cast<double>(values_.size() * dimension);
    return values_;
  }

  /// The mean of ∂F/∂uₖₖ at the last evaluation.
  [[nodiscard]] double diffusion() const { return diffusion_; }

  /// The value of u at the centre.
  double level = 0;

 private:
  /// For each divergence, the trace of ∂q/∂∇u, which it is h times.
  [[nodiscard]] std::vector<Vector> conductivities(double h) const {
    if (flux_ == nullptr) return {};
    std::vector<const double*> coefficients;
    for (const Vector& values : flux_coefficients_) coefficients.push_back(values.data());
    const equations::Batch batch{
        values_.size(), {jet_[0].data(), jet_[1].data(), jet_[2].data(), jet_[3].data()}, coefficients};
    const auto fluxes =
        flux_->evaluate(parameters_, std::max(1e-8 * std::abs(h) * region_.length(0), 1e-100), batch);
    std::vector<Vector> traces(flux_->divergences(), Vector(values_.size()));
    for (std::size_t k = 0; k < fluxes.size(); ++k) {
      const auto [divergence, axis, slots] = flux_->components()[k];
      combine(1, traces[divergence], 1, fluxes[k][1 + gradient_slot(axis)], traces[divergence]);
    }
    return traces;
  }

  const geometry::Region& region_;
  const formula::Parameters& parameters_;
  const equations::Flux* flux_;
  std::vector<Vector> coefficients_, flux_coefficients_;
  std::unique_ptr<equations::Equation> equation_;
  std::vector<spectral::Point> offsets_;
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

bool start_here(Branch& branch) {
  branch.announce("finding a first solution at eps", branch.state().viscosity);
  branch.move(Parameter::blend(), 0);
  std::ranges::fill(branch.x, 0.0);
  return branch.correct({1e-3}).converged && continue_to(branch, Parameter::blend(), 1, {.rescues = 0});
}

}  // namespace

Scales measure_scales(const Study& study, const galerkin::Discretisation& system) {
  const geometry::Mesh& grid = system.mesh();
  const double shortest = grid.region().shortest();
  const Field boundary = system.field(Vector(system.size()));
  const double from_boundary = 2 * boundary.range() / std::pow(grid.region().longest(), 2);
  const Form form = system.traits().form;
  Paraboloid paraboloid(study.data(), grid, system.state(), form, form == Form::root);
  paraboloid.level = boundary.offset();
  const auto load_at = [&](double h) {
    Vector load = paraboloid.evaluate(h, 1);
    combine(1, load, -1, paraboloid.evaluate(h, 0), load);
    return load;
  };

  Scales scales;
  Vector load = load_at(0);
  if (!std::isfinite(max_abs(load))) load = load_at(std::max(from_boundary, 1 / shortest));
  scales.load_mean = mean(load);
  for (const double value : load) scales.load_size += std::abs(value) / static_cast<double>(load.size());

  // The root form is in units of curvature already.
  const double from_load = form == Form::root ? scales.load_size
                                              : balance(paraboloid, scales.load_size,
                                                        from_boundary > 0 ? from_boundary : 1 / shortest);
  const double probe =
      std::max(from_load, from_boundary) > 0 ? std::max(from_load, from_boundary) : 1 / shortest;
  Vector change = load_at(probe);
  combine(1, change, -1, load, change);
  scales.load_feeds_back =
      !(max_abs(change) <= 1e-9 * (scales.load_size + max_abs(paraboloid.evaluate(probe, 0))));
  scales.any_laplacian = grid.dimension() * probe;
  const double eps = system.state().viscosity;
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

bool is_load_negative(Study& study, const State& state) {
  const geometry::Mesh mesh(study.coarsest(), study.model().region(state.parameters));
  Paraboloid flat(study.data(), mesh, state, Form::plain, true);
  flat.level = study.data().level;
  for (const data::Datum& g : study.data().g)
    flat.level = g.on(mesh, state.parameters, g.pieces().front()).values[0];
  return std::ranges::max(flat.evaluate(0, 1)) <= 0;
}

bool start(Branch& branch, const Scales& scales) {
  galerkin::State state = branch.state();
  state.starter = scales.starter;
  const Resolution resolution = branch.resolution();
  double viscosity =
      std::max(tuning::first_viscosity * std::abs(scales.viscosity), std::abs(state.viscosity));
  for (int attempt = 0; attempt < 4; ++attempt, viscosity *= 4 * attempt) {
    state.viscosity = std::copysign(viscosity, scales.viscosity);
    // A load such as √(−u) vanishes on a flat u, and is defined on one side of it only.
    if (attempt > 0 && scales.starter.laplacian == 0 && scales.load_feeds_back) {
      state.starter.laplacian = std::copysign(scales.any_laplacian, attempt % 2 == 1 ? 1 : -1);
    }
    // A side that radiates can let only so much through.
    if (attempt == 2 && branch.mesh().has(spectral::End::natural)) state.starter.laplacian = 0;
    if (attempt > 0) branch.regrid(resolution);
    branch.system().set(state);
    if (start_here(branch)) return true;
  }
  return false;
}

bool start_from_boundary(Branch& branch) {
  branch.x = branch.system().unknowns(
      {branch.mesh(), galerkin::coons_patch(branch.mesh(), branch.field().values())});
  return branch.correct({1e-6}).converged;
}

}  // namespace specvmm::studies
