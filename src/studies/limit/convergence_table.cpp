#include "studies/limit/convergence_table.hpp"

#include <cmath>

#include "galerkin/jets.hpp"

namespace specvmm::studies {
namespace {

constexpr Norms unknown{NAN, NAN, NAN, NAN};

Norms norms_of(const geometry::Mesh& grid, const Vector& values) {
  const formula::Slots slots =
      formula::gradient_slots(grid.dimension()) | formula::hessian_slots(grid.dimension());
  galerkin::Jets jets(grid, galerkin::Jets::Over::all_nodes, slots);
  const formula::Jet jet = jets.compute(grid, values.data());
  std::array<double, 3> squares{};
  for (int slot = 0; slot < formula::slot_count; ++slot) {
    if (jet[slot] == nullptr) continue;
    const int order = slot == formula::value_slot ? 0 : slot < formula::hessian_slot(0, 0) ? 1 : 2;
    const double entries = slot >= formula::hessian_slot(0, 1) ? 2 : 1;
    squares[order] +=
        entries * std::pow(geometry::l2_norm({grid, Vector(jet[slot], jet[slot] + values.size())}), 2);
  }
  return {max_abs(values), std::sqrt(squares[0]), std::sqrt(squares[0] + squares[1]),
          std::sqrt(squares[0] + squares[1] + squares[2])};
}

}  // namespace

Norms ConvergenceTable::error_norms(const Field& field, formula::Parameters parameters) const {
  if (!model_.exact()) return unknown;
  parameters.at("eps") = 0;
  const geometry::Mesh& grid = field.mesh();
  const Field exact(
      grid, data::RegionFunction(*model_.exact(), parameters, grid.region()).sample(grid.positions()));
  return norms_of(grid, difference(field, exact));
}

void ConvergenceTable::add(const Descent& descent) {
  const Strand& strand = descent.finest();
  const Branch& branch = strand.branch();
  LimitRow row{branch.state().viscosity,
               branch.form(),
               spectral::degrees(branch.resolution()),
               descent.grid_error(),
               std::nullopt,
               unknown,
               unknown};
  const Vector change = strand.change();
  if (strand.is_fold()) {
    row.critical = strand.critical();
    if (!change.empty()) row.norms.max = std::abs(change[0]);
  } else if (model_.exact()) {
    row.norms = error_norms(branch.field(), branch.state().parameters);
  } else if (!change.empty()) {
    row.norms = norms_of(branch.mesh(), change);
  }
  if (!change.empty()) {
    const LimitRow& before = rows_.back();
    for (const auto norm : {&Norms::max, &Norms::l2, &Norms::h1, &Norms::h2}) {
      row.rates.*norm = std::log(row.norms.*norm / before.norms.*norm) / std::log(row.eps / before.eps);
    }
  }
  rows_.push_back(std::move(row));
}

void ConvergenceTable::add_zero(const Candidate& candidate) {
  zero_ = {0,
           candidate.form,
           spectral::degrees(candidate.field.resolution()),
           candidate.error(),
           candidate.critical,
           candidate.critical ? unknown : error_norms(candidate.field, candidate.parameters),
           unknown};
}

std::vector<LimitRow> ConvergenceTable::take() {
  if (zero_) rows_.push_back(*zero_);
  return std::move(rows_);
}

}  // namespace specvmm::studies
