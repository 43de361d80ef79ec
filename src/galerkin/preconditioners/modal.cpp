#include "galerkin/preconditioners/modal.hpp"

#include <algorithm>
#include <cmath>

#include <map>
#include "base/parallel.hpp"
#include "galerkin/preconditioners/constant.hpp"
#include "tuning/newton.hpp"

namespace specvmm::galerkin {
namespace {

long bin_of(double eigenvalue) {
  return std::lround(std::log1p(std::max(eigenvalue, 0.0)) / tuning::shared_eigenvalues);
}

bool is_skewed(const std::vector<Ring>& rings) {
  const auto skewed = std::ranges::count_if(rings, [](const Ring& ring) {
    return std::abs(ring.skew) > tuning::coupled_skew * (ring.radial + ring.around) / 2;
  });
  return 2 * skewed > std::ssize(rings);
}

}  // namespace

void ModalPreconditioner::fit(const Mesh& mesh, const LinearOperator& jacobian) {
  if (!mesh_ || &mesh_->region() != &mesh.region()) {
    mesh_ = mesh;
    laplacian_ = laplacian_rings(mesh);
  }
  RingOperator op{{}, laplacian_.rings, {}, std::abs(jacobian.viscosity), jacobian.robin[0]};
  const bool has_new_heights =
      mesh.dimension() == 3 && mesh.region().role(2) == spectral::Role::height && fit_heights(mesh, jacobian);
  Rings own = jacobian_rings(mesh, jacobian, laplacian_, profile_, op.fourth);
  op.rings = std::move(own.rings);
  row_scales_ = std::move(own.weights);
  for (double& value : row_scales_) value = std::copysign(1 / value, jacobian.viscosity);

  if (are_alike(mesh, op_.rings, op.rings) &&
      std::abs(op.viscosity - op_.viscosity) <= tuning::stale_ring * op.viscosity &&
      (op.viscosity == 0 || are_alike(mesh, op_.laplacian, op.laplacian)) &&
      !differ(op.robin, op_.robin, mesh.metric(0)) && !has_new_heights)
    return;
  op_ = std::move(op);

  try {
    factorise(mesh);
  } catch (...) {
    op_ = {};
    throw;
  }
}

bool ModalPreconditioner::fit_heights(const Mesh& mesh, const LinearOperator& jacobian) {
  const spectral::Axis& axis = mesh.axis(2);
  const bool is_bent = jacobian.viscosity != 0 && bends(axis, condition_);
  const auto is_near = [](double a, double b) {
    return std::abs(std::log(a / b)) < std::log(tuning::stale_weights) / 2;
  };
  std::vector<double> profile = height_profile(mesh, jacobian);
  if (std::ranges::all_of(profile, [&](double own) { return is_near(own, 1); }) &&
      !axis.spec().map.is_graded())
    profile.clear();
  if (heights_ && is_bent == is_bent_ && std::ranges::equal(profile, profile_, is_near) &&
      !differ(jacobian.robin[2], robin_, mesh.metric(2)))
    return false;
  std::tie(is_bent_, profile_, robin_) = std::tuple(is_bent, std::move(profile), jacobian.robin[2]);
  heights_ = is_bent ? axis.space().bending_modes(condition_ == Condition::neumann)
             : profile_.empty() && !differ(robin_, {}, mesh.metric(2))
                 ? diffusive_space(axis).modes(true)
                 : diffusive_space(axis).weighted_modes(
                       profile_, {robin_[0] / mesh.metric(2), robin_[1] / mesh.metric(2)});
  return true;
}

void ModalPreconditioner::factorise(const Mesh& mesh) {
  const spectral::Harmonics& harmonics = mesh.harmonics();
  const auto [radii, angles, rows] = mesh.active().extent;
  const bool is_coupled = is_skewed(op_.rings) || (op_.viscosity != 0 && is_skewed(op_.laplacian));
  std::vector<Chain> chains;
  std::map<std::array<long, 3>, std::size_t> known;
  tasks_.clear();
  for (int l = 0; l < rows; ++l) {
    // Modes 0 to 4 are 1, cos θ, sin θ, cos 2θ and sin 2θ. All but the fourth begin a chain.
    for (int j = 0; j < (is_coupled ? 5 : angles); j += is_coupled && j == 2 ? 2 : 1) {
      Chain chain{{}, j > 0 && j % 2 == 0, harmonics.eigenvalue(j, l), harmonics.is_odd(j, l)};
      if (heights_)
        std::tie(chain.second, chain.fourth) = std::pair(heights_->second[l], heights_->fourth[l]);
      Task& task = tasks_.emplace_back();
      for (int mode = j; mode < (is_coupled ? angles : j + 1); mode += mode == 0 ? 3 : 4) {
        task.lines.push_back((static_cast<std::size_t>(mode) * rows + l) * radii);
        if (is_coupled) chain.waves.push_back(spectral::Harmonics::wave(mode));
      }
      const std::array<long, 3> key{is_coupled ? j : bin_of(chain.eigenvalue), chain.is_odd ? 1 : 0,
                                    bin_of(chain.second)};
      task.matrix = known.emplace(key, chains.size()).first->second;
      if (task.matrix == chains.size()) chains.push_back(std::move(chain));
    }
  }
  const RadialMatrices radial(mesh, condition_, op_);
  matrices_.clear();
  for (const Chain& chain : chains) matrices_.emplace_back(radial.of(chain)).factorise();
}

void ModalPreconditioner::solve(ConstSpan in, Span out) {
  const spectral::Shape& shape = mesh_->active();
  values_.resize(in.size());
  lines_.resize(in.size());
  multiply(in, row_scales_, heights_ ? lines_ : values_);
  if (heights_) heights_->to_modes.apply(shape, 2, lines_.data(), values_.data());
  mesh_->harmonics().to_lines(shape, values_, lines_);
  parallel_for(tasks_.size(), 1 + 8000 * tasks_.size() / in.size(), [&](std::size_t begin, std::size_t end) {
    thread_local std::vector<double*> parts;
    thread_local Vector work;
    work.resize(shape.extent[0]);
    for (const Task& task : std::span(tasks_).subspan(begin, end - begin)) {
      parts.clear();
      for (const std::size_t line : task.lines) parts.push_back(&lines_[line]);
      matrices_[task.matrix].solve(parts, work);
    }
  });
  mesh_->harmonics().from_lines(shape, lines_, heights_ ? values_ : out);
  if (heights_) heights_->from_modes.apply(shape, 2, values_.data(), out.data());
}

}  // namespace specvmm::galerkin
