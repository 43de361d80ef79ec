#include "spectral/axis.hpp"

#include <algorithm>
#include <cmath>
#include <list>
#include <numbers>
#include <stdexcept>
#include "spectral/bases/fourier.hpp"
#include "spectral/bases/piecewise.hpp"
#include "spectral/kernels/fft.hpp"

namespace specvmm::spectral {
namespace {

std::vector<double> part_of(const std::vector<double>& all, Indices nodes) {
  return {all.begin() + nodes.first, all.begin() + nodes.first + nodes.count};
}

std::unique_ptr<const NodalBasis> basis_for(const AxisSpec& spec) {
  if (spec.ends == periodic) return std::make_unique<FourierBasis>(spec.degree);
  if (!spec.breaks.empty()) return std::make_unique<PiecewiseBasis>(spec);
  return std::make_unique<PolynomialBasis>(spec.basis, spec.degree, spec.map);
}

}  // namespace

std::shared_ptr<const Axis> Axis::get(const AxisSpec& spec) {
  constexpr double kept_entries = 2e6;  // of one matrix for each axis: about 200 MB in all
  constexpr std::size_t kept_axes = 100;
  auto& recent = made_once([] { return std::list<std::shared_ptr<const Axis>>(); });
  const auto bring_to_front = [&] {
    const auto found = std::ranges::find_if(recent, [&](const auto& axis) { return axis->spec() == spec; });
    if (found != recent.end()) recent.splice(recent.begin(), recent, found);
    return found != recent.end();
  };
  if (const CacheLock lock; bring_to_front()) return recent.front();
  auto made = std::make_shared<const Axis>(spec);
  const CacheLock lock;
  if (bring_to_front()) return recent.front();
  double entries = 0;
  std::size_t count = 0;
  recent.remove_if([&](const auto& axis) {
    entries += std::pow(axis->degree(), 2);
    return ++count > kept_axes || (count > 1 && entries > kept_entries);
  });
  return recent.emplace_front(std::move(made));
}

Axis::Axis(const AxisSpec& spec) : spec_(spec), basis_(basis_for(spec)), positions_(basis_->positions()) {
  if (spec.allowed(spec.degree) != spec.degree)
    throw std::invalid_argument("the axis cannot have that degree");
  const Indices active = active_nodes();
  for (int i = active.first; i < active.first + active.count; ++i)
    gaps_.push_back({std::abs(positions_[i] - positions_[i > 0 ? i - 1 : 1]),
                     std::abs(positions_[i < degree() ? i + 1 : i - 1] - positions_[i])});
  const auto kinds = [](End end) {
    return is_open(end) ? std::array{End::natural, End::free} : std::array{End::value, End::slope};
  };
  for (const End lower : kinds(spec.ends[0])) {
    for (const End upper : kinds(spec.ends[1]))
      spaces_.emplace_back(*this, is_periodic() ? periodic : Ends{lower, upper});
  }
  own_space_ = &space(spec.ends);
}

const AxisSpace& Axis::space(Ends ends) const {
  const auto found = std::ranges::find(spaces_, ends, &AxisSpace::ends);
  if (found == spaces_.end()) throw std::invalid_argument("the axis is not open at those ends");
  return *found;
}

Indices Axis::active_nodes() const {
  if (spec_.role == Role::latitude) return {(degree() + 2) / 4, degree() / 2};
  if (spec_.role == Role::diameter)
    return {(degree() + 1) / 2, degree() / 2 + (is_open(spec_.ends[1]) ? 1 : 0)};
  const int first = is_open(spec_.ends[0]) ? 0 : 1;
  return {first, degree() - first + (is_open(spec_.ends[1]) && !is_periodic() ? 1 : 0)};
}

// Nearer to a pole, its row would drown the others' in rounding.
double Axis::inset(int end) const {
  constexpr double share = 0.01;
  return !spec_.poles[end] ? 0
         : end == 0        ? share * (positions_[1] + 1)
                           : share * (positions_[degree() - 1] - 1);
}

std::vector<double> Axis::active_positions() const {
  std::vector<double> active = part_of(positions_, active_nodes());
  if (spec_.has_side(0)) active.front() += inset(0);
  active.back() += inset(1);
  return active;
}

Bounds Axis::cell(int node) const {
  const double s = positions_[node + active_nodes().first];
  return {std::max(s - gaps(node)[0] / 2, -1.0), std::min(s + gaps(node)[1] / 2, 1.0)};
}

int Axis::active_node_at(double position) const {
  const auto first = positions_.begin() + active_nodes().first;
  return static_cast<int>(std::lower_bound(first, first + active_nodes().count - 1, position) - first);
}

std::vector<double> Axis::clearances() const {
  std::vector<double> values = part_of(lobatto_rule(spec_.basis, degree()).nodes, active_nodes());
  for (double& value : values) value = spec_.map.clearance(value);
  return values;
}

Matrix Axis::collocated_slope() const {
  Matrix slope = derivative(1);
  for (const int end : {0, 1}) {
    for (int j = 0; j < slope.columns && spec_.poles[end]; ++j)
      slope(end * degree(), j) += inset(end) * derivative(2)(end * degree(), j);
  }
  return slope;
}

// The interior values fix a polynomial of degree − 2, whose end values take the place of the true ones.
std::vector<double> Axis::interior_weights() const {
  const Rule gauss = gauss_rule(degree());
  const Rule lobatto = lobatto_rule(spec_.basis, degree());
  const Cardinals cardinals(spec_.basis, lobatto);
  const std::vector<double>& t = lobatto.nodes;
  std::vector<double> weights(degree() - 1);
  std::vector<double> cardinal(degree() + 1);
  for (std::size_t k = 0; k < gauss.nodes.size(); ++k) {
    const double point = gauss.nodes[k];
    cardinals(point, cardinal);
    const double factor = gauss.weights[k] * spec_.map.slope(point) / (2 * (1 - point * point));
    for (int j = 1; j < degree(); ++j) weights[j - 1] += factor * cardinal[j] * (1 - t[j] * t[j]);
  }
  return weights;
}

// A Gauss rule on one cover, where the factor is smooth, serves all covers.
std::vector<double> Axis::volume_weights(int dimension) const {
  if (spec_.role != Role::diameter && spec_.role != Role::latitude) return basis_->integrals();
  const Rule gauss = gauss_rule(degree() + 8);
  const auto [lower, upper] = own_positions(spec_.role);
  std::vector<double> weights(degree() + 1);
  for (std::size_t k = 0; k < gauss.nodes.size(); ++k) {
    const double t = std::lerp(lower, upper, (1 + gauss.nodes[k]) / 2);
    const double s = spec_.map.position(t);
    const double weight = gauss.weights[k] / 2 * spec_.map.slope(t) * vanishing_factor(s, dimension);
    combine(1, weights, weight, evaluation({s}).entries, weights);
  }
  for (int j = 0; j <= degree(); ++j) weights[j] /= std::abs(vanishing_factor(positions_[j], dimension));
  return weights;
}

// (v q)′ = v q′ + v′ q.
AxisOperator Axis::vanishing_slope(int dimension) const {
  if (spec_.role != Role::diameter && spec_.role != Role::latitude) return full().first;
  Matrix slope = collocated_slope();
  std::vector<double> inverses;
  for (const double s : positions_) inverses.push_back(1 / vanishing_factor(s, dimension));
  for (int i = 0; i < slope.rows; ++i) {
    const double s = positions_[i];
    multiply(slope.row(i), inverses, slope.row(i));
    scale(1 / inverses[i], slope.row(i), slope.row(i));
    slope(i, i) += spec_.role == Role::latitude ? -std::numbers::pi * std::tan(std::numbers::pi * s)
                                                : (dimension - 1) / s;
  }
  return slope.packed(Symmetry::odd);
}

double Axis::vanishing_factor(double s, int dimension) const {
  return spec_.role == Role::latitude ? std::cos(std::numbers::pi * s) : std::pow(s, dimension - 1);
}

Indices Axis::inner_nodes(double margin) const {
  const Indices active = active_nodes();
  if (is_round(spec_.role)) return {0, active.count};
  const auto place = [&](auto found) {
    return std::clamp(static_cast<int>(found - positions_.begin()) - active.first, 0, active.count);
  };
  const int first = place(std::ranges::upper_bound(positions_, -1 + 2 * margin));
  return {first, std::max(0, place(std::ranges::lower_bound(positions_, 1 - 2 * margin)) - first)};
}

const AxisOperator& Axis::to_tail() const {
  return to_tail_.get(
      [this] { return basis_->tail().packed(spec_.breaks.empty() ? Symmetry::even : Symmetry::banded); });
}

const AxisOperator& Axis::integral() const {
  return integral_.get([this] { return AxisOperator(1, degree() + 1, basis_->integrals(), Symmetry::none); });
}

const Derivatives& Axis::full() const {
  return full_.get([this] {
    if (is_periodic() && prefers_fft(degree()))
      return Derivatives{fft_derivative(degree(), 1, true), fft_derivative(degree(), 2, true)};
    return Derivatives{collocated_slope().packed(
                           if_symmetric(spec_.poles[0] == spec_.poles[1] ? Symmetry::odd : Symmetry::none)),
                       derivative(2).packed(if_symmetric(Symmetry::even))};
  });
}

const std::vector<double>& Axis::active_weights() const {
  return active_weights_.get([this] {
    return active_mass().empty() ? part_of(basis_->integrals(), active_nodes()) : active_mass();
  });
}

const std::vector<double>& Axis::active_mass() const {
  return active_mass_.get([this] {
    std::vector<double> all = mass();
    if (is_periodic()) all.front() += all.back();
    return all.empty() ? all : part_of(all, active_nodes());
  });
}

}  // namespace specvmm::spectral
