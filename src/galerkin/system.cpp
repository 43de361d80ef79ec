#include "galerkin/system.hpp"

#include <algorithm>
#include <cmath>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "equations/root_form.hpp"
#include "galerkin/differences.hpp"

namespace specvmm::galerkin {

using formula::hessian_slot;
using formula::slot_count;
using spectral::Field;

std::unique_ptr<equations::Equation> make_equation(const equations::Model& model, Variant variant,
                                                   double viscosity) {
  return variant.form == Form::root ? equations::root_form(model, std::signbit(viscosity))
                                    : model.equation(variant.form);
}

System::System(const Data& data, const spectral::Resolution& resolution, Variant variant, State state)
    : data_(data),
      variant_(variant),
      state_(std::move(state)),
      condition_(variant.is_free ? Condition::flux : data.model.condition()),
      bc_value_(variant.is_free ? nullptr : &data.bc_value),
      grid_(resolution, data.model.box(state_.parameters)),
      equation_(make_equation(data.model, variant, state_.viscosity)),
      equation_slots_(equation_->slots()),
      slots_(equation_slots_ | diagonal_slots(grid_.dimension())),
      lifting_(grid_, data.g, state_.parameters, slots_, condition_),
      biharmonic_(condition_),
      preconditioner_(condition_),
      jets_(grid_, Jets::Over::interior, slots_),
      laplacian_(size()) {
  for (const Datum& datum : data.coefficients) {
    coefficients_.push_back(datum.on(grid_, state_.parameters));
    coefficient_arrays_.push_back(coefficients_.back().values.data());
  }
  biharmonic_.set_data(grid_, bc_value_, state_.parameters, lifting_);
  if (equation_->has_flux()) divergence_.emplace(grid_);
  for (int slot = 0; slot < slot_count; ++slot) {
    if (slots_[slot]) derivatives_[slot].resize(size());
  }
  equation_->bind(state_.parameters, state_.share);
}

void System::set(const State& state) {
  const formula::Parameters& parameters = state.parameters;
  const auto any_changed = [&](const auto& uses) {
    return std::ranges::any_of(parameters, [&](const auto& entry) {
      return state_.parameters.at(entry.first) != entry.second && uses(entry.first);
    });
  };
  if (parameters != state_.parameters) {
    const bool moved = any_changed([&](const std::string& name) { return data_.model.box_uses(name); });
    const auto is_stale = [&](const Datum& datum) {
      return moved || any_changed([&](const std::string& name) { return datum.formula().uses(name); });
    };
    if (moved) grid_ = spectral::Grid(grid_.resolution(), data_.model.box(parameters));
    if (is_stale(data_.g)) lifting_ = Lifting(grid_, data_.g, parameters, slots_, condition_);
    if (is_stale(data_.g) || is_stale(data_.bc_value)) {
      biharmonic_.set_data(grid_, bc_value_, parameters, lifting_);
    }
    for (std::size_t k = 0; k < coefficients_.size(); ++k) {
      if (is_stale(data_.coefficients[k])) coefficients_[k] = data_.coefficients[k].on(grid_, parameters);
      coefficient_arrays_[k] = coefficients_[k].values.data();
    }
  }
  state_ = state;
  equation_->bind(parameters, state.share);
}

void System::set_inertia(double shift, ConstSpan anchor) {
  shift_ = shift;
  anchor_.assign(anchor.begin(), anchor.end());
}

Field System::field(ConstSpan x) const {
  Vector values(grid_.full().size());
  grid_.scatter(x.data(), values.data());
  if (lifting_.range > 0) combine(1, values, 1, lifting_.values, values);
  return {grid_, std::move(values), lifting_.offset};
}

Vector System::unknowns(const Field& field) const {
  return homogeneous_part(grid_, field.on(grid_).values());
}

double System::data_error(double range) const {
  // Green's function peaks at a few times its mean. In 3-D the quadrature's own bound has that much to spare.
  const double peak = grid_.dimension() == 2 ? 3 : 1;
  double error = divergence_ && range > 0
                     ? std::max(state_.smoothing, state_.least_smoothing / (grid_.metric(0) * range))
                     : 0;
  for (const NodalValues& coefficient : coefficients_) error += peak * coefficient.error;
  return error;
}

double System::magnitude(ConstSpan x) const { return std::max({lifting_.range, max_abs(x), 1e-150}); }

void System::evaluate(ConstSpan x, Span residual) {
  jets_.sweep(grid_, x.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
    evaluate_points(jet, first, first + count, residual.data());
  });
  if (divergence_ && state_.blend != 0) {
    const double delta =
        std::max(state_.smoothing * std::max(magnitude(x), 1e-30) * grid_.metric(0), state_.least_smoothing);
    divergence_->add_value(grid_, *equation_, lifting_, x.data(), delta, state_.blend, residual);
  }
  if (state_.viscosity != 0) {
    biharmonic_.add_linear(grid_, x.data(), laplacian_.data(), -state_.viscosity, residual.data());
    biharmonic_.add_data(grid_, -state_.viscosity, residual.data());
  }
}

void System::evaluate_points(const formula::Jet& jet, std::size_t begin, std::size_t end, double* residual) {
  constexpr std::size_t block = 512;
  alignas(64) std::array<std::array<double, block>, slot_count> totals;
  thread_local std::vector<const double*> coefficients;
  coefficients.resize(coefficient_arrays_.size());
  for (std::size_t first = begin; first < end; first += block) {
    const std::size_t count = std::min(block, end - first);
    equations::Batch batch{count, {}, coefficients};
    formula::JetOutput derivatives{};
    for (std::size_t k = 0; k < coefficients.size(); ++k) coefficients[k] = coefficient_arrays_[k] + first;
    for (int slot = 0; slot < slot_count; ++slot) {
      if (!slots_[slot]) continue;
      const ConstSpan own(jet[slot] + (first - begin), count);
      const Span total(totals[slot].data(), count);
      derivatives[slot] = &derivatives_[slot][first];
      if (!equation_slots_[slot] || state_.blend == 0) std::fill_n(derivatives[slot], count, 0.0);
      batch.jet[slot] = total.data();
      if (lifting_.range > 0) {
        combine(1, own, 1, {&lifting_.jet[slot][first], count}, total);
      } else if (slot == formula::value_slot) {
        std::ranges::transform(own, total.begin(), [this](double u) { return u + lifting_.offset; });
      } else {
        batch.jet[slot] = own.data();
      }
    }
    take_laplacian(batch.jet, first, count);
    if (state_.blend != 0) equation_->evaluate(batch, residual + first, derivatives);
    for (std::size_t i = first; i < first + count && shift_ != 0; ++i)
      residual[i] -= shift_ * (jet[0][i - begin] - anchor_[i]);
    if (state_.blend != 1) blend_points(derivatives, count, &laplacian_[first], residual + first);
  }
}

void System::blend_points(const formula::JetOutput& derivatives, std::size_t count, const double* laplacian,
                          double* residual) const {
  const double blend = state_.blend;
  const double diffusion = (1 - blend) * state_.starter.diffusion;
  const formula::Slots diagonal = diagonal_slots(grid_.dimension());
  for (std::size_t i = 0; i < count; ++i) {
    residual[i] =
        (blend == 0 ? 0 : blend * residual[i]) + diffusion * (laplacian[i] - state_.starter.laplacian);
  }
  for (int slot = 0; slot < slot_count; ++slot) {
    if (!slots_[slot]) continue;
    const double added = diagonal[slot] ? diffusion : 0;
    for (double& value : Span(derivatives[slot], count)) value = blend * value + added;
  }
}

const JetArrays& System::linearisation() {
  if (!divergence_ || state_.blend == 0) return derivatives_;
  with_conductivity_ = derivatives_;
  for (int a = 0; a < grid_.dimension(); ++a) {
    for (int b = a; b < grid_.dimension(); ++b) {
      Vector& sum = with_conductivity_[hessian_slot(a, b)];
      sum.resize(size());
      combine(1, sum, state_.blend * (a == b ? 1 : 2), divergence_->conductivity(grid_, a, b), sum);
    }
  }
  return with_conductivity_;
}

bool System::can_use_differences() const {
  constexpr double bytes_for_each_node = 6000;
  return grid_.dimension() == 2 &&
         bytes_for_each_node * static_cast<double>(size()) < std::min(3e9, 0.4 * usable_memory());
}

int System::patience() const {
  const bool may_change = variant_.preconditioning == Preconditioning::undecided && can_use_differences();
  return may_change ? (differences_ ? 60 : 250) : solvers::System::patience();
}

// An iteration with differences costs about four with fast diagonalisation, and factorising them about fifty.
bool System::update_preconditioner(double iterations) {
  Preconditioning& choice = variant_.preconditioning;
  if (choice == Preconditioning::undecided && differences_ && iterations > 0) {
    choice = 4 * iterations < to_beat_ ? Preconditioning::differences : Preconditioning::diagonalisation;
  }
  const bool is_trial = choice == Preconditioning::undecided && iterations > 80;
  if (is_trial) to_beat_ = iterations;
  if (!(is_trial || choice == Preconditioning::differences) || !can_use_differences()) {
    const bool changes = differences_.has_value();
    differences_.reset();
    return preconditioner_.fit(grid_, typical_operator(grid_, linearisation(), state_.viscosity, shift_)) ||
           changes;
  }
  const double drift = std::abs(state_.viscosity - factored_viscosity_);
  if (differences_ && iterations < 15 && drift <= 0.3 * std::abs(state_.viscosity)) return false;
  differences_.reset();
  differences_.emplace(difference_jacobian(grid_, linearisation(), condition_, state_.viscosity, shift_));
  factored_viscosity_ = state_.viscosity;
  return true;
}

void System::precondition(ConstSpan in, Span out) {
  if (!differences_) return preconditioner_.solve(in, out);
  if (in.data() != out.data()) std::ranges::copy(in, out.begin());
  differences_->solve(out);
}

void System::apply_lower_order(ConstSpan in, const ConstantOperator& op, Span out, bool keep_laplacian) {
  std::array<double, slot_count> shifts{shift_ - op.reaction};
  for (int a = 0; a < grid_.dimension(); ++a) shifts[hessian_slot(a, a)] = op.diffusion[a];
  jets_.sweep(grid_, in.data(), [&](std::size_t first, std::size_t count, const formula::Jet& jet) {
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
  if (divergence_ && state_.blend != 0) divergence_->add_derivative(grid_, in.data(), state_.blend, out);
}

void System::take_laplacian(const formula::Jet& jet, std::size_t first, std::size_t count) {
  const Span laplacian(&laplacian_[first], count);
  const auto second = [&](int a) { return ConstSpan(jet[hessian_slot(a, a)], count); };
  combine(1, second(0), 1, second(1), laplacian);
  if (grid_.dimension() == 3) combine(1, laplacian, 1, second(2), laplacian);
}

// Where P is inverted exactly, P⁻¹J = I + P⁻¹(J − P), in which Δ² cancels.
void System::apply(ConstSpan in, Span out) {
  if (!differences_ && preconditioner_.is_exact()) {
    apply_lower_order(in, preconditioner_.fitted(), out, false);
    preconditioner_.solve(out, out);
    combine(1, out, 1, in, out);
    return;
  }
  apply_lower_order(in, {}, out, true);
  if (state_.viscosity != 0)
    biharmonic_.add_linear(grid_, in.data(), laplacian_.data(), -state_.viscosity, out.data());
  precondition(out, out);
}

}  // namespace specvmm::galerkin
