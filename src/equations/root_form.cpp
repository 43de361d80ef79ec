#include "equations/root_form.hpp"

#include <algorithm>
#include <cmath>

#include "base/simd.hpp"
#include "base/vector.hpp"
#include "formula/symmetric.hpp"

namespace specvmm::equations {
namespace {

using formula::hessian_slot;
using formula::slot_count;

/// {xx, yy, zz, xy, xz, yz}, the order of the Hessian's slots.
using Entries = std::array<double, 6>;
constexpr int first_hessian = hessian_slot(0, 0);

/// (F(H) − F(0))/det H at one made-up state.
double determinant_factor(const Equation& equation, int dimension, int seed) {
  std::array<double, slot_count> values{};
  std::array<double, slot_count> derivatives{};
  const double coefficient = 0.6 + 0.3 * seed;
  const std::vector<const double*> coefficients(equation.coefficients().size(), &coefficient);
  Batch batch{1, {}, coefficients};
  formula::JetOutput out{};
  for (int slot = 0; slot < slot_count; ++slot) {
    values[slot] = slot < first_hessian ? -0.2 * std::abs(std::sin(3.0 * seed + slot)) : 0;
    batch.jet[slot] = &values[slot];
    out[slot] = &derivatives[slot];
  }
  double load = 0;
  equation.evaluate(batch, &load, out);
  Entries h{};
  for (int k = 0; k < 6; ++k) {
    h[k] = values[first_hessian + k] =
        std::pow(1 + std::abs(load), 1.0 / dimension) * ((k < 3 ? 3 : 0) + std::sin(5.0 * seed + k * k));
  }
  double value = 0;
  equation.evaluate(batch, &value, out);
  return (value - load) / formula::determinant_of(dimension, h);
}

void line_root(const Batch& batch, double* value, const formula::JetOutput& derivatives, double* by_right) {
  const int slot = formula::hessian_slot(0, 0);
  combine(1, {batch.jet[slot], batch.count}, -1, {value, batch.count}, {value, batch.count});
  std::fill_n(derivatives[slot], batch.count, 1);
  std::fill_n(by_right, batch.count, -1);
}

SPECVMM_VECTORISED void plane_root(const Batch& batch, double sign, double* __restrict value,
                                   const formula::JetOutput& out, double* __restrict by_right) {
  const double* xx = batch.jet[hessian_slot(0, 0)];
  const double* yy = batch.jet[hessian_slot(1, 1)];
  const double* xy = batch.jet[hessian_slot(0, 1)];
  double* __restrict by_xx = out[hessian_slot(0, 0)];
  double* __restrict by_yy = out[hessian_slot(1, 1)];
  double* __restrict by_xy = out[hessian_slot(0, 1)];
  for (std::size_t i = 0; i < batch.count; ++i) {
    const double half = (xx[i] - yy[i]) / 2;
    const double radius = std::sqrt(half * half + xy[i] * xy[i] + value[i]);
    const double inverse = radius > 0 ? 1 / radius : 0;
    value[i] = sign * (xx[i] + yy[i]) / 2 - radius;
    by_xx[i] = (sign - half * inverse) / 2;
    by_yy[i] = (sign + half * inverse) / 2;
    by_xy[i] = -xy[i] * inverse;
    by_right[i] = -inverse / 2;
  }
}

// With A the traceless part of H, det(A + s I) = s³ − J s + det A. Newton's method falls onto its largest
// root.
void space_root(const Batch& batch, double* value, const formula::JetOutput& out, double* by_right) {
  for (std::size_t i = 0; i < batch.count; ++i) {
    const formula::Symmetric hessian = formula::hessian_at<3>(batch.jet, i);
    const double mean = formula::trace<3>(hessian) / 3;
    const formula::Symmetric traceless = hessian - formula::diagonal(mean);
    const double spread = formula::inner<3>(traceless, traceless) / 2;
    const double constant = formula::determinant<3>(traceless) - value[i];
    // Near a solution s is the mean, which serves as a start wherever the cubic is rising and convex.
    const bool is_near = value[i] > 0 && mean > 0 && 3 * mean * mean > 1.5 * spread;
    double s = is_near ? mean : std::sqrt(4 * spread / 3) + std::cbrt(value[i]);
    for (int step = 0; step < 60 && 3 * s * s > spread; ++step) {
      const double change = ((s * s - spread) * s + constant) / (3 * s * s - spread);
      if (step > 0 && !(change > 1e-16 * s)) break;
      s -= change;
    }
    const formula::Symmetric cofactor = formula::cofactors<3>(traceless + formula::diagonal(s));
    const double trace = formula::trace<3>(cofactor);
    const bool is_simple = trace > 1e-12 * s * s;
    formula::store_matrix<3>(is_simple ? 1 / trace * cofactor : formula::diagonal(1.0 / 3), 2, out, i);
    by_right[i] = is_simple ? -1 / trace : 0;
    value[i] = mean - s;
  }
}

class RootForm final : public Equation {
 public:
  RootForm(const Model& model, bool concave)
      : plain_(model.equation(Form::plain)),
        dimension_(model.dimension()),
        factor_(determinant_factor(*plain_, dimension_, 0)),
        sign_(concave ? -1 : 1) {}

  [[nodiscard]] formula::Slots slots() const override { return plain_->slots(); }
  [[nodiscard]] const std::vector<Coefficient>& coefficients() const override {
    return plain_->coefficients();
  }
  void bind(const formula::Parameters& parameters, double share) override { plain_->bind(parameters, share); }

  void evaluate(const Batch& batch, double* value, const formula::JetOutput& derivatives) const override {
    thread_local std::vector<double> work;
    work.assign(batch.count, 0);
    Batch flat = batch;
    std::fill(flat.jet.begin() + first_hessian, flat.jet.end(), work.data());
    plain_->evaluate(flat, value, derivatives);
    for (std::size_t i = 0; i < batch.count; ++i) value[i] = value[i] > 0 ? 0 : -value[i] / factor_;
    batch.lengths[0] == nullptr ? find_root(batch, value, derivatives, work.data())
                                : find_scaled_root(batch, value, derivatives, work.data());
    for (int slot = 0; slot < first_hessian; ++slot) {
      for (std::size_t i = 0; i < batch.count && slots()[slot]; ++i)
        derivatives[slot][i] *= -work[i] / factor_;
    }
  }

 private:
  void find_root(const Batch& batch, double* value, const formula::JetOutput& out, double* by_right) const {
    dimension_ == 2 ? plane_root(batch, sign_, value, out, by_right)
                    : space_root(batch, value, out, by_right);
  }

  /// The same for the Hessian lᵢ lⱼ uᵢⱼ, whose entries are of one size even where u is singular.
  void find_scaled_root(const Batch& batch, double* value, const formula::JetOutput& out,
                        double* by_right) const {
    thread_local std::array<Vector, 6> entries;
    const auto length = [&](int a) { return ConstSpan(batch.lengths[a], batch.count); };
    const auto rescale = [&](const double* in, int a, int b, double* result) {
      multiply({in, batch.count}, length(a), {result, batch.count});
      multiply({result, batch.count}, length(b), {result, batch.count});
    };
    Batch scaled = batch;
    for (int a = 0; a < dimension_; ++a) {
      rescale(value, a, a, value);
      for (int b = a; b < dimension_; ++b) {
        Vector& entry = entries[hessian_slot(a, b) - first_hessian];
        entry.resize(batch.count);
        rescale(batch.jet[hessian_slot(a, b)], a, b, entry.data());
        scaled.jet[hessian_slot(a, b)] = entry.data();
      }
    }
    find_root(scaled, value, out, by_right);
    for (int a = 0; a < dimension_; ++a) {
      rescale(by_right, a, a, by_right);
      for (int b = a; b < dimension_; ++b) rescale(out[hessian_slot(a, b)], a, b, out[hessian_slot(a, b)]);
    }
  }

  std::unique_ptr<Equation> plain_;
  int dimension_;
  double factor_;
  double sign_;
};

}  // namespace

void least_root(int dimension, const Batch& batch, double* value, const formula::JetOutput& derivatives,
                double* by_right) {
  if (dimension == 1) return line_root(batch, value, derivatives, by_right);
  dimension == 2 ? plane_root(batch, 1, value, derivatives, by_right)
                 : space_root(batch, value, derivatives, by_right);
}

bool has_root_form(const Model& model) {
  if (model.flux() != nullptr || model.dimension() == 1 || model.has_free_constant(model.parameters()))
    return false;
  const std::unique_ptr<Equation> equation = model.equation(Form::plain);
  const double factor = determinant_factor(*equation, model.dimension(), 0);
  return factor > 0 && std::ranges::all_of(std::array{1, 2, 3}, [&](int seed) {
           return std::abs(determinant_factor(*equation, model.dimension(), seed) - factor) < 1e-9 * factor;
         });
}

std::unique_ptr<Equation> root_form(const Model& model, bool concave) {
  return std::make_unique<RootForm>(model, concave);
}

}  // namespace specvmm::equations
