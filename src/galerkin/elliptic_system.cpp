#include "galerkin/elliptic_system.hpp"

#include <algorithm>
#include <cmath>

#include <numbers>
#include <numeric>
#include "equations/compiled_equation.hpp"
#include "equations/root_form.hpp"
#include "tuning/newton.hpp"
#include "tuning/refinement.hpp"

namespace specvmm::galerkin {

using formula::hessian_slot;
using formula::slot_count;

namespace {

double mean_of(ConstSpan x) { return std::reduce(x.begin(), x.end()) / static_cast<double>(x.size()); }

/// The root form scales the Hessian along the graded axes, which must then be those of its frame.
geometry::Frame frame_for(const Resolution& resolution, Variant variant) {
  return variant.form == Form::root && spectral::is_graded(resolution) ? geometry::Frame::turned
                                                                       : geometry::Frame::cartesian;
}

}  // namespace

EllipticSystem::EllipticSystem(const ProblemData& data, const Resolution& resolution, Variant variant,
                               State state, Preconditioning preconditioning)
    : data_(data),
      variant_(variant),
      traits_{variant.form,
              data.model.has_determinant(),
              data.is_rough(),
              data.model.flux() == nullptr || data.model.is_expandable(),
              data.model.has_switches(),
              data.model.flux() != nullptr},
      state_(std::move(state)),
      condition_(variant.is_free ? Condition::flux : data.model.condition()),
      bc_value_(variant.is_free ? nullptr : &data.bc_value),
      mesh_(resolution, data.model.region(state_.parameters), frame_for(resolution, variant)),
      equation_(make_equation(data.model, variant.form, state_.viscosity), mesh_.dimension()),
      slots_(equation_.slots() | formula::Slots(data.model.has_obstacle() ? 1 : 0)),
      lifting_(mesh_, data.g, state_.parameters, slots_, condition_, state_.size),
      sides_(mesh_, data.model.sides(), data.side_coefficients, traits_.has_flux),
      has_free_constant_(data.model.has_free_constant(state_.parameters)),
      biharmonic_(mesh_.is_curved() ? curved_biharmonic(condition_) : box_biharmonic(condition_)),
      preconditioner_(condition_, preconditioning),
      smoother_(condition_),
      jets_(mesh_, Jets::Over::active, slots_),
      laplacian_(size()) {
  for (const data::Datum& datum : data.coefficients)
    coefficients_.push_back(datum.on(mesh_, state_.parameters));
  lifting_.offset += data.level;
  sides_.load(mesh_, state_.parameters, [](const data::Datum&) { return true; });
  sides_.set_lifting(mesh_, lifting_);
  biharmonic_->set_data(mesh_, bc_value_, state_.parameters, lifting_);
  if (traits_.has_flux)
    divergences_.emplace(mesh_, *data.model.flux(), data.flux_coefficients)
        .load(mesh_, state_.parameters, [](const data::Datum&) { return true; });
  if (data.model.has_obstacle())
    obstacles_.emplace(mesh_, data.obstacles).load(mesh_, state_.parameters, lifting_);
  for (int slot = 0; slot < slot_count; ++slot) {
    if (slots_[slot]) derivatives_[slot].resize(size());
  }
  for (int a = 0; a < mesh_.dimension() && mesh_.is_graded(); ++a) {
    const std::vector<double> clearances = mesh_.axis(a).clearances();
    lengths_[a].resize(size());
    for_each_node(mesh_.active(),
                  [&](std::size_t i, std::array<int, 3> index) { lengths_[a][i] = clearances[index[a]]; });
  }
  bind_equation();
}

std::unique_ptr<Discretisation> EllipticSystem::on(const Resolution& resolution) const {
  return std::make_unique<EllipticSystem>(data_.suited_to(resolution), resolution, variant_, state_,
                                          preconditioner_.choice());
}

// It falls as the degree rises, so that the differences between degrees show its effect.
double EllipticSystem::smoothing() const {
  return state_.smoothing * std::min(1.0, std::pow(1.0 * tuning::first_degree / mesh_.highest_degree(), 3));
}

void EllipticSystem::bind_equation() {
  equation_.bind(state_.parameters, state_.share * state_.size);
  equation_.set(state_.blend, state_.starter);
}

void EllipticSystem::set(const State& state) {
  const formula::Parameters& parameters = state.parameters;
  const auto any_changed = [&](const auto& uses) {
    return std::ranges::any_of(parameters, [&](const auto& entry) {
      return state_.parameters.at(entry.first) != entry.second && uses(entry.first);
    });
  };
  if (parameters != state_.parameters || state.size != state_.size) {
    const bool moved = any_changed([&](const std::string& name) { return data_.model.domain_uses(name); });
    const auto is_stale = [&](const data::Datum& datum) {
      return moved || any_changed([&](const std::string& name) { return datum.formula().uses(name); });
    };
    if (moved)
      mesh_ =
          Mesh(mesh_.resolution(), data_.model.region(parameters), frame_for(mesh_.resolution(), variant_));
    const bool g_moves = moved || std::ranges::any_of(data_.g, is_stale) || state.size != state_.size;
    if (g_moves) {
      lifting_ = Lifting(mesh_, data_.g, parameters, slots_, condition_, state.size);
      lifting_.offset += data_.level;
      sides_.set_lifting(mesh_, lifting_);
    }
    sides_.load(mesh_, parameters, is_stale);
    has_free_constant_ = data_.model.has_free_constant(parameters);
    if (divergences_) divergences_->load(mesh_, parameters, is_stale);
    if (obstacles_) obstacles_->load(mesh_, parameters, lifting_);
    if (g_moves || is_stale(data_.bc_value)) {
      biharmonic_->set_data(mesh_, bc_value_, parameters, lifting_);
    }
    for (std::size_t k = 0; k < coefficients_.size(); ++k) {
      if (is_stale(data_.coefficients[k])) coefficients_[k] = data_.coefficients[k].on(mesh_, parameters);
    }
  }
  state_ = state;
  bind_equation();
}

void EllipticSystem::set_inertia(double shift, ConstSpan anchor) {
  shift_ = shift;
  anchor_.assign(anchor.begin(), anchor.end());
}

Field EllipticSystem::field(ConstSpan x) const {
  Vector values(mesh_.full().size());
  mesh_.scatter(x.data(), values.data());
  if (lifting_.range > 0) combine(1, values, 1, lifting_.values, values);
  if (mesh_.is_anchored()) return {mesh_, std::move(values), lifting_.offset};
  const double level = mesh_.mean(values);
  for (double& value : values) value -= level;
  return {mesh_, std::move(values), has_free_constant_ ? 0 : lifting_.offset + level};
}

double EllipticSystem::tether() const {
  if (mesh_.is_anchored()) return 0;
  const ConstantOperator op{
      {has_free_constant_ ? data_.model.typical_diffusion() : state_.starter.diffusion}};
  return std::copysign(grounding(mesh_, op), state_.viscosity) * (has_free_constant_ ? 1 : 1 - state_.blend);
}

void EllipticSystem::add_tether(ConstSpan x, Span out) const {
  const double strength = tether();
  if (strength == 0) return;
  const double pull = strength * mean_of(x);
  for (double& value : out) value -= pull;
}

void EllipticSystem::add_highest_waves(ConstSpan x, Span out) const {
  for (int a = 0; a < mesh_.dimension() && has_divergences(); ++a) {
    const int n = mesh_.axis(a).degree();
    if (!mesh_.axis(a).is_periodic() || n % 2 == 1) continue;
    Vector wave(n + 1, 1);
    for (int i = 1; i < n; i += 2) wave[i] = -1;
    const spectral::AxisOperator spread(n + 1, 1, wave, spectral::Symmetry::none);
    wave.back() = 0;
    Vector full(mesh_.full().size());
    Vector heights(full.size() / (n + 1));
    mesh_.scatter(x.data(), full.data());
    spectral::AxisOperator(1, n + 1, wave, spectral::Symmetry::none)
        .apply(mesh_.full(), a, full.data(), heights.data());
    spread.apply(mesh_.full().with(a, 1), a, heights.data(), full.data(),
                 data_.model.typical_diffusion() * std::pow(std::numbers::pi / 2, 2) * n);
    for_each_index(mesh_.active_slice(), mesh_.full(), [&](std::size_t i, std::size_t j) {
      const double steepness = mesh_.is_curved() ? mesh_.active_patch().steepness(a, i) : mesh_.metric(a);
      out[i] -= steepness * steepness * full[j];
    });
  }
}

std::optional<double> EllipticSystem::imbalance(ConstSpan x) const {
  return has_free_constant_ ? std::optional(tether() * mean_of(x)) : std::nullopt;
}

double EllipticSystem::reaction() {
  const double own = Discretisation::reaction();
  const double inflow = sides_.is_coupled() ? sides_.growth(mesh_, linearisation()) : 0;
  return inflow > 0 ? std::max(own, 0.0) + inflow : own;
}

Vector EllipticSystem::unknowns(const Field& field) const {
  Vector x = homogeneous_part(mesh_, field.on(mesh_).values());
  if (mesh_.is_anchored()) return x;
  const double level = has_free_constant_ ? -mean_of(x) : field.offset() - lifting_.offset;
  for (double& value : x) value += level;
  return x;
}

double EllipticSystem::data_error(double range) const {
  // Green's function peaks at a few times its mean. In 3-D the quadrature's own bound has that much to spare.
  const double peak = mesh_.dimension() < 3 ? 3 : 1;
  double error = divergences_ && range > 0
                     ? std::max(smoothing(), state_.least_smoothing / (mesh_.metric(0) * range))
                     : 0;
  if (divergences_) error = std::min(error, 10 * divergences_->smoothed_share());
  for (const data::NodalValues& coefficient : coefficients_) error += peak * coefficient.error;
  return error;
}

double EllipticSystem::magnitude(ConstSpan x) const {
  return std::max({mesh_.is_anchored() ? lifting_.range : std::abs(lifting_.offset), max_abs(x), 1e-150});
}

void EllipticSystem::evaluate(ConstSpan x, Span residual) {
  // A level far above the variation would drown the derivatives in rounding.
  const double* varying = x.data();
  if (!mesh_.is_anchored()) {
    level_ = mean_of(x);
    varying_.assign(x.begin(), x.end());
    for (double& value : varying_) value -= level_;
    varying = varying_.data();
  }
  sides_.evaluate(mesh_, state_.parameters, varying, level_);
  if (has_divergences()) {
    const double delta =
        std::max(smoothing() *
                     std::max(mesh_.is_anchored() ? magnitude(x)
                                                  : geometry::range_with_level(x, lifting_.offset + level_),
                              1e-30) *
                     mesh_.metric(0),
                 state_.least_smoothing);
    divergences_->evaluate(mesh_, state_.parameters, lifting_, varying, level_, delta, sides_);
  }
  jets_.sweep(mesh_, varying, [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
    evaluate_points(jet, first, first + count, residual.data());
  });
  if (state_.viscosity != 0) {
    biharmonic_->add_linear(mesh_, varying, laplacian_.data(), -state_.viscosity, residual.data());
    biharmonic_->add_data(mesh_, -state_.viscosity, residual.data());
  }
  add_tether(x, residual);
  add_highest_waves(x, residual);
  if (obstacles_) obstacles_->constrain(mesh_, linearisation(), state_.viscosity, shift_, x, residual);
}

void EllipticSystem::evaluate_points(const formula::Jet& jet, std::size_t begin, std::size_t end,
                                     double* residual) {
  constexpr std::size_t block = 512;
  alignas(64) std::array<std::array<double, block>, slot_count> totals;
  thread_local std::vector<const double*> coefficients;
  const std::size_t divergences = divergences_ ? divergences_->values.size() : 0;
  std::array<double*, equations::most_divergences> by_divergence{};
  coefficients.resize(coefficients_.size() + divergences);
  for (std::size_t first = begin; first < end; first += block) {
    const std::size_t count = std::min(block, end - first);
    equations::Batch batch{count, {}, coefficients};
    for (int a = 0; a < 3; ++a) batch.lengths[a] = lengths_[a].empty() ? nullptr : &lengths_[a][first];
    formula::JetOutput derivatives{};
    for (std::size_t k = 0; k < coefficients_.size(); ++k) coefficients[k] = &coefficients_[k].values[first];
    for (std::size_t k = 0; k < divergences; ++k) {
      coefficients[coefficients_.size() + k] = &divergences_->values[k][first];
      by_divergence[k] = &divergences_->slopes[k][first];
    }
    batch.by_divergence = std::span(by_divergence).first(divergences);
    for (int slot = 0; slot < slot_count; ++slot) {
      if (!slots_[slot]) continue;
      const ConstSpan own(jet[slot] + (first - begin), count);
      const Span total(totals[slot].data(), count);
      derivatives[slot] = &derivatives_[slot][first];
      batch.jet[slot] = total.data();
      if (lifting_.range > 0) {
        combine(1, own, 1, {&lifting_.jet[slot][first], count}, total);
      } else if (slot == formula::value_slot) {
        std::ranges::transform(own, total.begin(),
                               [this](double u) { return u + (lifting_.offset + level_); });
      } else {
        batch.jet[slot] = own.data();
      }
    }
    for (int slot = hessian_slot(0, 0); slot < slot_count; ++slot) {
      if (!slots_[slot] || sides_.curvature(slot).empty()) continue;
      combine(1, {batch.jet[slot], count}, 1, {&sides_.curvature(slot)[first], count},
              {totals[slot].data(), count});
      batch.jet[slot] = totals[slot].data();
    }
    take_laplacian(batch.jet, first, count);
    equation_.evaluate(batch, residual + first, derivatives);
    for (std::size_t i = first; i < first + count && shift_ != 0; ++i)
      residual[i] -= shift_ * (jet[0][i - begin] - (anchor_[i] - level_));
  }
}

const JetArrays& EllipticSystem::linearisation() {
  if (!has_divergences()) return derivatives_;
  conductivity_ = {};
  divergences_->add_conductivity(mesh_, conductivity_);
  with_conductivity_ = derivatives_;
  for (int slot = 0; slot < slot_count; ++slot) {
    if (conductivity_[slot].empty()) continue;
    with_conductivity_[slot].resize(size());
    combine(1, with_conductivity_[slot], 1, conductivity_[slot], with_conductivity_[slot]);
  }
  return with_conductivity_;
}

LinearOperator EllipticSystem::jacobian(double shift) {
  return {linearisation(),
          state_.viscosity,
          shift,
          has_divergences() ? &conductivity_ : nullptr,
          obstacles_ ? &obstacles_->pins() : nullptr,
          sides_.robin()};
}

bool EllipticSystem::update_preconditioner(double iterations) {
  return preconditioner_.update(mesh_, jacobian(shift_), iterations) || obstacles_;
}

void EllipticSystem::damp(double rate, Span v) {
  if (mesh_.dimension() == 1 || mesh_.is_curved()) {
    LinearOperator op = jacobian(rate + std::max(Discretisation::reaction(), 0.0));
    op.pins = nullptr;
    own_smoother_.update(mesh_, op, 0);
    own_smoother_.solve(v, v);
    return scale(-rate, v, v);
  }
  if (mesh_.is_graded()) {
    graded_smoother_.fit(mesh_, linearisation(), 1, rate + std::max(Discretisation::reaction(), 0.0),
                         sides_.robin());
    graded_smoother_.solve(v, v);
    return scale(-rate, v, v);
  }
  ConstantOperator op = typical_operator(mesh_, linearisation(), state_.viscosity, 0);
  op.reaction = rate;
  op.robin = sides_.robin();
  smoother_.fit(mesh_, op);
  smoother_.solve(v, v);
  scale(-smoother_.fitted().reaction, v, v);
}

void EllipticSystem::apply_lower_order(ConstSpan in, const ConstantOperator& op, Span out,
                                       bool keep_laplacian) {
  std::array<double, slot_count> shifts{shift_ - op.reaction};
  for (int a = 0; a < mesh_.dimension(); ++a) shifts[hessian_slot(a, a)] = op.diffusion[a];
  jets_.sweep(mesh_, in.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
    std::array<Product, slot_count> terms{};
    std::size_t used = 0;
    for (int slot = 0; slot < slot_count; ++slot) {
      if (slots_[slot]) terms[used++] = {&derivatives_[slot][first], shifts[slot], jet[slot]};
    }
    const Span part = out.subspan(first, count);
    sum_products(std::span(terms).first(used), part);
    if (!slots_[formula::value_slot] && op.reaction != shift_)
      combine(1, part, op.reaction - shift_, in.subspan(first, count), part);
    if (keep_laplacian) take_laplacian(jet, first, count);
  });
  sides_.differentiate(mesh_, in.data());
  sides_.add_change(mesh_, &derivatives_, out);
  if (keep_laplacian) sides_.add_change(mesh_, nullptr, laplacian_);
  if (has_divergences()) divergences_->add_derivative(mesh_, in.data(), sides_, out);
  add_tether(in, out);
  add_highest_waves(in, out);
}

void EllipticSystem::take_laplacian(const formula::Jet& jet, std::size_t first, std::size_t count) {
  const Span laplacian(&laplacian_[first], count);
  const auto second = [&](int a) { return ConstSpan(jet[hessian_slot(a, a)], count); };
  mesh_.dimension() == 1 ? scale(1, second(0), laplacian) : combine(1, second(0), 1, second(1), laplacian);
  if (mesh_.dimension() == 3) combine(1, laplacian, 1, second(2), laplacian);
}

// Where P is inverted exactly, P⁻¹J = I + P⁻¹(J − P), in which Δ² cancels.
void EllipticSystem::apply(ConstSpan in, Span out) {
  const bool has_own_rows = obstacles_ || (state_.viscosity != 0 && sides_.is_coupled());
  if (const ConstantOperator* op = has_own_rows ? nullptr : preconditioner_.exact()) {
    apply_lower_order(in, *op, out, false);
    preconditioner_.solve(out, out);
    combine(1, out, 1, in, out);
    return;
  }
  apply_lower_order(in, {}, out, state_.viscosity != 0);
  if (state_.viscosity != 0)
    biharmonic_->add_linear(mesh_, in.data(), laplacian_.data(), -state_.viscosity, out.data());
  if (obstacles_) obstacles_->replace_rows(in, out);
  precondition(out, out);
}

void EllipticSystem::precondition(ConstSpan in, Span out) {
  if (!obstacles_) return preconditioner_.solve(in, out);
  obstacles_->precondition(in, out, [this](Span v) { preconditioner_.solve(v, v); });
}

double EllipticSystem::contrast() const {
  if (mesh_.dimension() == 1 && shift_ == 0) return tuning::line_contrast;
  const Vector& along_x = conductivity_[hessian_slot(0, 0)];
  if (!has_divergences() || along_x.empty() || state_.viscosity != 0 || shift_ != 0) return 1;
  return std::fmax(tuning::harmless_contrast, std::ranges::max(along_x) / typical(along_x).first) /
         tuning::harmless_contrast;
}

double EllipticSystem::slope_along(ConstSpan residual, ConstSpan step) const {
  double sum = 0;
  spectral::for_each_node(mesh_.active(), [&](std::size_t i, std::array<int, 3> index) {
    double term =
        residual[i] * step[i] * (mesh_.is_curved() ? std::abs(mesh_.active_patch().determinant()[i]) : 1);
    for (int a = 0; a < mesh_.dimension(); ++a)
      term *= mesh_.axis(a).cell(index[a]).upper - mesh_.axis(a).cell(index[a]).lower;
    sum += term;
  });
  return sum;
}

}  // namespace specvmm::galerkin
