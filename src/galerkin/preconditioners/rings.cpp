#include "galerkin/preconditioners/rings.hpp"

#include <numbers>
#include <numeric>
#include "galerkin/preconditioners/constant.hpp"
#include "galerkin/preconditioners/weighted.hpp"
#include "geometry/curved.hpp"
#include "tuning/newton.hpp"

namespace specvmm::galerkin {
namespace {

using formula::hessian_slot;

/// Takes physical coefficients to the orthonormal frame of the unit shape, one radius at a time.
class RingFrame {
 public:
  explicit RingFrame(const Mesh& mesh)
      : mesh_(mesh),
        region_(as_curved(mesh.region())),
        positions_(mesh.active_positions()),
        size_(mesh.active().with(0, 1).size()) {
    for_each_node(mesh.active().with(0, 1), [&](std::size_t, std::array<int, 3> index) {
      const double angle = 2 * std::numbers::pi * positions_[1][index[1]];
      cosines_.push_back(region_.shape().is_ball ? 0 : std::cos(angle));
      sines_.push_back(region_.shape().is_ball ? 0 : std::sin(angle));
      levels_.push_back(region_.shape().is_ball ? std::cos(std::numbers::pi * positions_[2][index[2]]) : 1);
    });
  }

  /// Of one radius.
  [[nodiscard]] std::size_t size() const { return size_; }

  /// The second-order terms at each node of a radius. Without coefficients they are the Laplacian's.
  void find(const JetArrays* coefficients, double sign, int ring, std::vector<Ring>& terms) {
    const double arc = std::numbers::pi * region_.radius(positions_[0][ring]);
    const double scale = region_.radial_scale();
    terms.assign(size_, {});
    contract(coefficients, ring, 0, 0);
    for (std::size_t i = 0; i < size_; ++i) terms[i].radial = sign * scale * scale * sums_[i];
    contract(coefficients, ring, 1, 1);
    for (std::size_t i = 0; i < size_; ++i)
      terms[i].around = sign * arc * arc * levels_[i] * levels_[i] * sums_[i];
    if (mesh_.dimension() == 3) contract(coefficients, ring, 2, 2);
    for (std::size_t i = 0; i < size_ && mesh_.dimension() == 3; ++i) {
      region_.shape().is_ball ? terms[i].around = (terms[i].around + sign * arc * arc * sums_[i]) / 2
                              : terms[i].along_z = sign * sums_[i];
    }
    if (region_.shape().is_ball) return;
    contract(coefficients, ring, 0, 1);
    for (std::size_t i = 0; i < size_; ++i)
      terms[i].skew =
          cosines_[i] * (terms[i].radial - terms[i].around) / 2 - sines_[i] * sign * scale * arc * sums_[i];
  }

  [[nodiscard]] double drift(const JetArrays& coefficients, std::size_t node) const {
    double sum = 0;
    for (int i = 0; i < mesh_.dimension(); ++i) {
      const Vector& own = coefficients[formula::gradient_slot(i)];
      if (!own.empty()) sum += own[node] * mesh_.active_patch().gradient(0, i)[node];
    }
    return sum * region_.radial_scale();
  }

 private:
  /// ∇sₐ · A ∇s_b.
  void contract(const JetArrays* coefficients, int ring, int a, int b) {
    sums_.assign(size_, 0);
    const std::size_t first = ring * size_;
    for (int p = 0; p < mesh_.dimension(); ++p) {
      for (int q = 0; q < mesh_.dimension(); ++q) {
        if (coefficients == nullptr ? p != q : (*coefficients)[hessian_slot(p, q)].empty()) continue;
        const double* left = &mesh_.active_patch().framed(a, p)[first];
        const double* right = &mesh_.active_patch().framed(b, q)[first];
        const double* own = coefficients == nullptr ? nullptr : &(*coefficients)[hessian_slot(p, q)][first];
        const double share = p == q ? 1 : 0.5;
        for (std::size_t i = 0; i < size_; ++i)
          sums_[i] += left[i] * right[i] * (own == nullptr ? 1 : share * own[i]);
      }
    }
    for (double& value : sums_) value = std::isfinite(value) ? value : 0;
  }

  const Mesh& mesh_;
  const geometry::Curved& region_;
  spectral::Coordinates positions_;
  std::size_t size_;
  /// Of twice the angle, and the cosine of the latitude.
  Vector cosines_, sines_, levels_;
  Vector sums_;
};

/// Scales them to the mean 1, and keeps them off 0.
void normalise(Span weights, double least = tuning::least_row_weight) {
  const double mean = std::reduce(weights.begin(), weights.end()) / static_cast<double>(weights.size());
  for (double& weight : weights) weight = std::isnormal(mean) ? std::max(weight / mean, least + 1e-100) : 1;
}

/// Where a term is not positive on the whole, a share of its size stands for it.
Ring mean_ring(const std::vector<Ring>& terms, ConstSpan weights) {
  Ring mean;
  Ring size;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const double share = 1 / (weights[i] * static_cast<double>(terms.size()));
    for (const auto term :
         {&Ring::radial, &Ring::around, &Ring::skew, &Ring::along_z, &Ring::drift, &Ring::reaction}) {
      mean.*term += share * terms[i].*term;
      size.*term += share * std::abs(terms[i].*term);
    }
  }
  for (const auto term : {&Ring::radial, &Ring::around, &Ring::along_z})
    mean.*term = std::max(mean.*term, 0.2 * size.*term);
  const double most = (1 - tuning::least_diffusion) * std::min(mean.radial, mean.around);
  mean.skew = std::clamp(mean.skew, -most, most);
  mean.reaction = std::fmax(mean.reaction, 0);
  mean.drift = std::isfinite(mean.drift) ? mean.drift : 0;
  return mean;
}

double mean_pin(ConstSpan pins) {
  const auto held = std::ranges::count_if(pins, [](double pin) { return pin > 0; });
  return 2 * held > std::ssize(pins) ? std::reduce(pins.begin(), pins.end()) / static_cast<double>(held) : 0;
}

/// About the square of the highest wave number along the radius, at each active one.
std::vector<double> radial_stiffness(const Mesh& mesh) {
  std::vector<double> stiffness = stiffness_of(mesh, 0);
  scale(std::pow(mesh.metric(0) * as_curved(mesh.region()).radial_scale(), -2), stiffness, stiffness);
  return stiffness;
}

std::vector<double> height_stiffness(const Mesh& mesh) {
  std::vector<double> stiffness = stiffness_of(mesh, 2);
  scale(std::pow(mesh.metric(2), -2), stiffness, stiffness);
  return stiffness;
}

/// The diffusion across a cylinder and along it, each raised to where it begins to count beside the other.
std::pair<double, double> sizes_of(const Ring& terms, double across, double along) {
  const double plane = std::abs(terms.radial) + std::abs(terms.around) + 1e-200;
  const double height = std::abs(terms.along_z);
  return {std::max(plane, tuning::least_diffusion * height / across),
          std::max(height, tuning::least_diffusion * plane / along)};
}

/// Multiplies the weights, which are the diagonal without the term along the cylinder, by what that term does
/// to their ratio to the mean operator's. Then takes the profile out of the terms.
void weigh_heights(const std::vector<double>& profile, const std::vector<double>& along, double across,
                   std::vector<Ring>& terms, Span weights) {
  const auto count = static_cast<double>(terms.size());
  double rest = 0;
  double height = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const std::size_t l = i % along.size();
    terms[i].along_z = sizes_of(terms[i], across, along[l]).second;
    rest += std::log(weights[i] + 1e-200) / count;
    height += std::log(terms[i].along_z / profile[l]) / count;
  }
  const double ratio = std::exp(height - rest);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const double wave = tuning::typical_wave * along[i % along.size()];
    const double own = profile[i % along.size()];
    weights[i] = (weights[i] + terms[i].along_z * wave) / (1 + ratio * own * wave);
    terms[i].along_z /= own;
  }
}

}  // namespace

std::vector<double> height_profile(const Mesh& mesh, const LinearOperator& jacobian) {
  if (jacobian.viscosity != 0 || jacobian.conductivity != nullptr) return {};
  const std::vector<double> across = radial_stiffness(mesh);
  const std::vector<double> along = height_stiffness(mesh);
  std::vector<double> profile(along.size());
  RingFrame frame(mesh);
  std::vector<Ring> terms;
  for (int ring = 0; ring < mesh.active().extent[0]; ++ring) {
    frame.find(&jacobian.coefficients, 1, ring, terms);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const auto [plane, height] = sizes_of(terms[i], across[ring], along[i % along.size()]);
      profile[i % along.size()] += std::log(height / plane) * static_cast<double>(along.size()) /
                                   static_cast<double>(mesh.active().size());
    }
  }
  const double middle = profile[profile.size() / 2];
  for (std::size_t l = 0; l < profile.size(); ++l)
    profile[l] =
        std::min(std::exp(profile[l] - middle), tuning::widest_spectrum * along[along.size() / 2] / along[l]);
  return profile;
}

Rings laplacian_rings(const Mesh& mesh) {
  RingFrame frame(mesh);
  Rings all{{}, Vector(mesh.active().size())};
  std::vector<Ring> terms;
  for (int ring = 0; ring < mesh.active().extent[0]; ++ring) {
    frame.find(nullptr, 1, ring, terms);
    const Span weights(&all.weights[ring * frame.size()], frame.size());
    for (std::size_t i = 0; i < terms.size(); ++i) weights[i] = terms[i].radial + terms[i].around;
    normalise(weights);
    all.rings.push_back(mean_ring(terms, weights));
  }
  return all;
}

// A row's weight is about its diagonal. Scaling the rows of a divergence would hide the slow mode of a stiff
// patch, so there it is only the chart's. With viscosity a drift could make the operator singular, as it does
// at a fold.
Rings jacobian_rings(const Mesh& mesh, const LinearOperator& jacobian, const Rings& laplacian,
                     const std::vector<double>& profile, std::vector<double>& fourth) {
  const double sign = std::copysign(1.0, jacobian.viscosity);
  const ConstantOperator usual =
      typical_operator(mesh, jacobian.coefficients, jacobian.viscosity, jacobian.shift);
  const Vector& by_value = jacobian.coefficients[formula::value_slot];
  const std::vector<double> stiffness = radial_stiffness(mesh);
  RingFrame frame(mesh);
  Rings all{{}, Vector(mesh.active().size())};
  fourth.assign(stiffness.size(), 0);
  std::vector<Ring> terms;
  for (int ring = 0; ring < mesh.active().extent[0]; ++ring) {
    const std::size_t first = ring * frame.size();
    const Span weights(&all.weights[first], frame.size());
    const Ring& unit = laplacian.rings[ring];
    const double wave = tuning::typical_wave * stiffness[ring];
    const double bending = std::abs(jacobian.viscosity) * std::pow((unit.radial + unit.around) * wave, 2);
    frame.find(&jacobian.coefficients, sign, ring, terms);
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const double own = laplacian.weights[first + i];
      terms[i].reaction = sign * (jacobian.shift - (by_value.empty() ? 0 : by_value[first + i]));
      terms[i].drift = jacobian.viscosity == 0 && jacobian.conductivity == nullptr
                           ? sign * frame.drift(jacobian.coefficients, first + i)
                           : 0;
      const double diffusion = jacobian.conductivity != nullptr && jacobian.shift == 0
                                   ? std::abs(usual.diffusion[0]) * own * (unit.radial + unit.around)
                                   : std::abs(terms[i].radial) + std::abs(terms[i].around);
      weights[i] = diffusion * wave + bending * own * own + std::fmax(terms[i].reaction, 0);
    }
    if (!profile.empty()) weigh_heights(profile, height_stiffness(mesh), stiffness[ring], terms, weights);
    normalise(weights, mesh.is_graded() && !profile.empty() ? 0 : tuning::least_row_weight);
    Ring& mean = all.rings.emplace_back(mean_ring(terms, weights));
    for (std::size_t i = 0; i < terms.size(); ++i)
      fourth[ring] +=
          std::pow(laplacian.weights[first + i], 2) / weights[i] / static_cast<double>(terms.size());
    mean.reaction = std::max(mean.reaction, grounding(mesh, usual));
    if (mean.radial * stiffness[ring] + mean.reaction + bending <
        tuning::least_diffusion * max_abs(usual.diffusion) * unit.radial)
      mean.radial = mean.around = tuning::least_diffusion * max_abs(usual.diffusion) * unit.radial;
    if (jacobian.pins != nullptr) mean.pin = mean_pin({&(*jacobian.pins)[first], frame.size()});
    if (jacobian.conductivity == nullptr) continue;
    frame.find(jacobian.conductivity, sign, ring, terms);
    mean.conductivity = std::min(mean_ring(terms, weights).radial, mean.radial);
  }
  return all;
}

bool are_alike(const Mesh& mesh, const std::vector<Ring>& a, const std::vector<Ring>& b) {
  if (a.size() != b.size()) return false;
  const double slowest = std::pow(as_curved(mesh.region()).radial_scale(), -2);
  return std::ranges::equal(a, b, [&](const Ring& p, const Ring& q) {
    const auto is_near = [&](double Ring::*term, double beside) {
      return std::abs(p.*term - q.*term) <= tuning::stale_ring * (std::abs(p.*term) + beside);
    };
    const double gap = std::min(p.radial, p.around) - std::abs(p.skew);
    return is_near(&Ring::radial, 0) && is_near(&Ring::around, 0) && is_near(&Ring::along_z, 0) &&
           is_near(&Ring::skew, gap) && is_near(&Ring::drift, 2 * p.radial) &&
           is_near(&Ring::reaction, slowest * p.radial) && (p.pin > 0) == (q.pin > 0);
  });
}

}  // namespace specvmm::galerkin
