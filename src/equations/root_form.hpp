/// det D²u = R ≥ 0 in a form that has only convex solutions.
#pragma once

#include <memory>

#include <cmath>
#include "equations/model.hpp"

namespace specvmm::equations {

/// The least t with det(D²u − t I) = R at each point of a batch. In: R in `value`. Out: t in `value`, its
/// derivatives by the Hessian, and that by R in `by_right`.
void least_root(int dimension, const Batch& batch, double* value, const formula::JetOutput& derivatives,
                double* by_right);

/// Whether F is a positive constant times det D²u, plus terms without second derivatives.
bool has_root_form(const Model& model);

/// The least t with det(D²u − t I) = R, where F is proportional to det D²u − R. It vanishes just where u is a
/// convex solution. It increases with the Hessian, is concave in it, and has derivatives between 0 and 1, so
/// Newton's method copes with solutions that are degenerate or singular. It has the limit ε → 0 of the other
/// forms, but another u^ε, and ε has other units. `concave` mirrors it, in 2-D.
std::unique_ptr<Equation> root_form(const Model& model, bool concave);

inline std::unique_ptr<Equation> make_equation(const Model& model, Form form, double viscosity) {
  return form == Form::root ? root_form(model, std::signbit(viscosity)) : model.equation(form);
}

}  // namespace specvmm::equations
