#pragma once

#include <memory>

#include "equations/equation.hpp"

namespace specvmm::equations {

/// diffusion · (Δu − laplacian): the linear equation that continuation starts from.
struct Starter {
  double diffusion = 1;
  double laplacian = 0;
};

/// blend · F + (1 − blend) · starter. It always reads the terms of the Laplacian.
class Homotopy final : public Equation {
 public:
  Homotopy(std::unique_ptr<Equation> equation, int dimension)
      : equation_(std::move(equation)), dimension_(dimension), own_slots_(equation_->slots()) {}

  void set(double blend, const Starter& starter) {
    blend_ = blend;
    starter_ = starter;
  }

  [[nodiscard]] formula::Slots slots() const override {
    return own_slots_ | formula::diagonal_slots(dimension_);
  }
  [[nodiscard]] const std::vector<Coefficient>& coefficients() const override {
    return equation_->coefficients();
  }
  void bind(const formula::Parameters& parameters, double share) override {
    equation_->bind(parameters, share);
  }
  void evaluate(const Batch& batch, double* value, const formula::JetOutput& derivatives) const override;

 private:
  std::unique_ptr<Equation> equation_;
  int dimension_;
  formula::Slots own_slots_;
  double blend_ = 1;
  Starter starter_;
};

}  // namespace specvmm::equations
