#include "galerkin/preconditioners/weighted.hpp"

#include <algorithm>
#include <cmath>
#include "galerkin/preconditioners/constant.hpp"
#include "tuning/newton.hpp"

namespace specvmm::galerkin {
namespace {

/// Their squares must not overflow.
constexpr double largest_diffusion = 1e100;

/// ∂F/∂uₖₖ at one node, made positive.
class Diffusions {
 public:
  Diffusions(const Mesh& mesh, const JetArrays& coefficients, double sign)
      : coefficients_(coefficients), sign_(sign), dimension_(mesh.dimension()) {
    const ConstantOperator typical = typical_operator(mesh, coefficients, sign * 0.0, 0);
    for (int a = 0; a < dimension_; ++a) {
      stiffness[a] = stiffness_of(mesh, a);
      drifts_[a] = std::ranges::count(mesh.axis(a).spec().ends, spectral::End::free) > 0;
      least_ = std::max(least_, tuning::least_diffusion *
                                    std::min(sign * typical.diffusion[a], largest_diffusion) *
                                    std::ranges::min(stiffness[a]));
    }
  }

  /// Each is raised to where it begins to count beside the others.
  [[nodiscard]] std::array<double, 3> at(std::size_t node, std::array<int, 3> index) const {
    std::array<double, 3> values{};
    double largest = least_;
    for (int a = 0; a < dimension_; ++a) {
      const Vector& all = coefficients_[formula::hessian_slot(a, a)];
      values[a] = all.empty() ? 0 : std::fmin(std::fmax(sign_ * all[node], 0), largest_diffusion);
      if (const Vector& drift = coefficients_[formula::gradient_slot(a)]; drifts_[a] && !drift.empty())
        values[a] += std::fmin(std::abs(drift[node]), largest_diffusion) / std::sqrt(stiffness[a][index[a]]);
      largest = std::max(largest,
                         values[a] * std::min(stiffness[a][index[a]], stiffness[a][stiffness[a].size() / 2]));
    }
    for (int a = 0; a < dimension_; ++a)
      values[a] = std::max(values[a], tuning::least_diffusion * largest / stiffness[a][index[a]]);
    return values;
  }

  std::array<std::vector<double>, 3> stiffness;

 private:
  const JetArrays& coefficients_;
  double sign_;
  int dimension_;
  double least_ = 0;
  /// The axes with a free end, where the drift counts as the diffusion that upwind differences would add.
  std::array<bool, 3> drifts_{};
};

/// The least-squares fit of the logarithms of the diffusions' ratios.
std::array<std::vector<double>, 3> separate(const Mesh& mesh, const Diffusions& diffusions) {
  const int dimension = mesh.dimension();
  const spectral::Shape& shape = mesh.active();
  std::array<std::vector<double>, 3> weights;
  std::array<double, 3> means{};
  for (int a = 0; a < dimension; ++a) weights[a].assign(shape.extent[a], 0);
  for_each_node(shape, [&](std::size_t node, std::array<int, 3> index) {
    std::array<double, 3> logarithms = diffusions.at(node, index);
    double sum = 0;
    for (int a = 0; a < dimension; ++a) sum += logarithms[a] = std::log(logarithms[a]);
    for (int a = 0; a < dimension; ++a) {
      const double excess =
          (logarithms[a] - (sum - logarithms[a]) / (dimension - 1)) / static_cast<double>(shape.size());
      weights[a][index[a]] += excess * shape.extent[a];
      means[a] += logarithms[a] / static_cast<double>(shape.size()) - excess;
    }
  });
  for (int a = 0; a < dimension; ++a) {
    for (double& weight : weights[a]) weight = std::exp(weight + means[a]);
  }
  return weights;
}

}  // namespace

std::vector<double> stiffness_of(const Mesh& mesh, int axis) {
  std::vector<double> stiffness;
  for (int i = 0; i < mesh.active().extent[axis]; ++i) {
    const auto [back, ahead] = mesh.axis(axis).gaps(i);
    stiffness.push_back(3 * std::pow(mesh.metric(axis), 2) / (back * ahead));
  }
  return stiffness;
}

double WeightedPreconditioner::adopt(const Mesh& mesh, int axis, std::vector<double> weights,
                                     std::array<double, 2> robin) {
  const std::size_t n = weights.size();
  const std::vector<double> stiffness = stiffness_of(mesh, axis);
  for (std::size_t i = 0; i < n; ++i)
    weights[i] =
        std::min(weights[i], tuning::widest_spectrum * weights[n / 2] * stiffness[n / 2] / stiffness[i]);
  const auto spread = [&](const auto& other) {
    Bounds ratios{INFINITY, 0};
    for (std::size_t i = 0; i < n; ++i)
      ratios = {std::min(ratios.lower, weights[i] / other[i]), std::max(ratios.upper, weights[i] / other[i])};
    return ratios.upper / ratios.lower;
  };
  const auto suits = [&](const std::vector<double>& other) {
    return other.size() == n && spread(other) < tuning::stale_weights;
  };
  if (!suits(weights_[axis]) || differ(robin, robin_[axis], mesh.metric(axis))) {
    robin_[axis] = robin;
    const int twin = axis > 0 && &mesh.axis(axis) == &mesh.axis(axis - 1) && suits(weights_[axis - 1]) &&
                             robin == robin_[axis - 1]
                         ? axis - 1
                         : axis;
    const std::vector<double> mirrored(weights.rbegin(), weights.rend());
    weights_[axis] = twin == axis ? weights : weights_[twin];
    if (twin == axis && suits(mirrored)) {
      for (std::size_t i = 0; i < n; ++i) weights_[axis][i] = std::sqrt(weights[i] * mirrored[i]);
    }
    modes_[axis] = twin == axis ? diffusive_space(mesh.axis(axis))
                                      .weighted_modes(weights_[axis], {robin[0] / mesh.metric(axis),
                                                                       robin[1] / mesh.metric(axis)})
                                : modes_[twin];
  }
  double sum = 0;
  for (std::size_t i = 0; i < n; ++i) sum += std::log(weights[i] / weights_[axis][i]);
  return std::exp(sum / static_cast<double>(n));
}

void WeightedPreconditioner::fit(const Mesh& mesh, const JetArrays& coefficients, double sign, double shift,
                                 const Robin& robin) {
  const int dimension = mesh.dimension();
  const Diffusions diffusions(mesh, coefficients, sign);
  std::array<std::vector<double>, 3> weights = separate(mesh, diffusions);
  ConstantOperator op{{}, sign * typical_operator(mesh, coefficients, sign * 0.0, shift).reaction};
  TensorModes modes;
  for (int a = 0; a < dimension; ++a) {
    op.diffusion[a] = adopt(mesh, a, std::move(weights[a]), robin[a]);
    modes.push_back(&modes_[a]);
  }
  inverse_.emplace(mesh, std::move(modes), op);
  // w is the ratio of the two operators' diagonals.
  row_scales_.resize(mesh.active().size());
  work_.resize(row_scales_.size());
  const Vector& by_value = coefficients[formula::value_slot];
  for_each_node(mesh.active(), [&](std::size_t node, std::array<int, 3> index) {
    const std::array<double, 3> diffusion = diffusions.at(node, index);
    double own = op.reaction;
    double wanted = std::fmax(sign * (shift - (by_value.empty() ? 0 : by_value[node])), 0);
    for (int a = 0; a < dimension; ++a) {
      own += op.diffusion[a] * weights_[a][index[a]] * diffusions.stiffness[a][index[a]];
      wanted += diffusion[a] * diffusions.stiffness[a][index[a]];
    }
    row_scales_[node] = sign * own / wanted;
  });
}

void WeightedPreconditioner::solve(ConstSpan in, Span out) {
  multiply(in, row_scales_, out);
  inverse_->solve(out, out, work_);
}

}  // namespace specvmm::galerkin
