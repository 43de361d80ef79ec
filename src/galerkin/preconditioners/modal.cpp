#include "galerkin/preconditioners/modal.hpp"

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
  Rings own = jacobian_rings(mesh, jacobian, laplacian_, op.fourth);
  op.rings = std::move(own.rings);
  row_scales_ = std::move(own.weights);
  for (double& value : row_scales_) value = std::copysign(1 / value, jacobian.viscosity);

  const bool is_cylinder = mesh.dimension() == 3 && mesh.region().role(2) == spectral::Role::height;
  if (are_alike(mesh, op_.rings, op.rings) &&
      std::abs(op.viscosity - op_.viscosity) <= tuning::stale_ring * op.viscosity &&
      (op.viscosity == 0 || are_alike(mesh, op_.laplacian, op.laplacian)) &&
      !differ(op.robin, op_.robin, mesh.metric(0)) &&
      !(is_cylinder && differ(jacobian.robin[2], robin_, mesh.metric(2))))
    return;
  op_ = std::move(op);
  if (is_cylinder) choose_heights(mesh, jacobian.robin[2]);
  try {
    factorise(mesh);
  } catch (...) {
    op_ = {};
    throw;
  }
}

void ModalPreconditioner::choose_heights(const Mesh& mesh, std::array<double, 2> robin) {
  const spectral::Axis& axis = mesh.axis(2);
  robin_ = robin;
  heights_ =
      op_.viscosity != 0 && bends(axis, condition_)
          ? axis.space().bending_modes(condition_ == Condition::neumann)
      : differ(robin, {}, mesh.metric(2))
          ? diffusive_space(axis).weighted_modes({}, {robin[0] / mesh.metric(2), robin[1] / mesh.metric(2)})
          : diffusive_space(axis).modes(true);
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
