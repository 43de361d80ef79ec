#include "studies/transport/mass.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "data/blur.hpp"
#include "data/projection.hpp"
#include "geometry/box.hpp"
#include "spectral/grid.hpp"
#include "spectral/tabulate.hpp"
#include "specvmm/errors.hpp"
#include "tuning/refinement.hpp"
#include "tuning/studies.hpp"

namespace specvmm::studies {
namespace {

/// The share of the greatest value from which a blur locates a jump with care.
constexpr double mass_jump_share = 0.02;

void check_options(const Density& density, int dimension) {
  if (density.floor && !(*density.floor >= 0 && *density.floor < 1))
    throw InvalidInput("floor", fmt::format("must be at least 0 and less than 1, not {}", *density.floor));
  const double width = density.smooth.value_or(0);
  if (width != 0 && !(width >= data::least_blur(dimension) && width <= 1)) {
    throw InvalidInput(
        "smooth", fmt::format("is a share of the box's side: 0, or in {}-D from {} to 1, not {}", dimension,
                              data::least_blur(dimension), width));
  }
}

}  // namespace

bool needs_blur(const Density& density, const DensityLook& look) {
  return !density.smooth && density.is_noisy && look.least < look.greatest;
}

Mass::Mass(const Density& density, DensityLook look, std::shared_ptr<const geometry::Region> region,
           std::bitset<3> periodic, const std::string& name, bool are_both_sharp, solvers::Job& job)
    : region_(std::move(region)), periodic_(periodic), narrow_(look.narrow) {
  check_options(density, dimension());
  const bool has_zeros = look.least < tuning::vanishing_density * look.greatest;
  const bool has_jumps = look.has_jumps || has_seam(look, dimension(), periodic);
  const bool is_blurred_by_default = needs_blur(density, look);
  const double default_smooth =
      dimension() < 3 ? (are_both_sharp ? 0.03 : 0.01) : (are_both_sharp ? 0.08 : 0.04);
  smooth_ = density.smooth.value_or(is_blurred_by_default ? default_smooth : 0);
  if (smooth_ > 0 && region_->is_curved() && look.least < look.greatest)
    throw InvalidInput(
        "smooth", fmt::format("the {} is on a curved domain, where it cannot be blurred. Give 0.", name));
  keeps_jumps_ = has_jumps && smooth_ == 0;
  if (smooth_ > 0 && look.least < look.greatest) {
    look = look_at(dimension(), data::blur(dimension(), look.function, smooth_,
                                           has_jumps ? mass_jump_share * look.greatest : INFINITY, periodic));
  }
  const double default_floor = are_both_sharp ? 0.2 : 0.05;
  const double wanted =
      density.floor.value_or((has_zeros && density.is_noisy) || is_blurred_by_default ? default_floor : 0);
  const double lift = std::max(0.0, (wanted * look.greatest - look.least) / (1 - wanted));
  floor_ = lift > 0 ? wanted : 0;
  if (is_blurred_by_default) {
    job.warn(
        fmt::format("The {} has {}, so it was blurred with smooth = {}. The answer and its error are for the "
                    "blurred density.",
                    name, has_jumps ? "jumps" : "fine detail", smooth_));
  }
  if (!density.floor && lift > 0) {
    job.warn(
        fmt::format("The {} {}, so it was raised to floor = {} of its greatest value. The answer and its "
                    "error are for the raised density.",
                    name, has_zeros ? "vanishes in places" : "has a high contrast", floor_));
  }

  const double mean = look.mean + lift;
  for (data::Feature& feature : narrow_)
    feature.values = {(feature.values.lower + lift) / mean, (feature.values.upper + lift) / mean};
  least_ = (look.least + lift) / mean;
  greatest_ = (look.greatest + lift) / mean;
  function_ = [raw = look.function, lift, mean](std::size_t count, const std::array<const double*, 3>& points,
                                                double* values) {
    raw(count, points, values);
    for (std::size_t i = 0; i < count; ++i) values[i] = std::max((values[i] + lift) / mean, 1e-14);
  };
  const data::Survey survey = data::survey(dimension(), function_, region_->is_curved() ? 0b10 : periodic);
  is_rough_ = survey.rough || keeps_jumps_;
  is_uniform_ = least_ == greatest_ && !is_rough_;
  least_degree_ = survey.degree;
  const double finest = dimension() < 3 ? 241 : 65;
  if (is_rough_) least_degree_.fill(static_cast<int>(smooth_ > 0 ? std::min(finest, 2 / smooth_) : finest));
}

bool Mass::vanishes() const { return least_ < tuning::vanishing_density * greatest_; }

PosedDensity Mass::posed() const {
  return {function_, box(), smooth_ > 0 ? std::vector<data::Feature>() : narrow_};
}

double Mass::difficulty() const {
  const auto tail = [this](int degree) {
    const spectral::Grid grid(spectral::Resolution(dimension(), {Basis::chebyshev, degree, {}}));
    return spectral::largest(spectral::tails(grid, spectral::tabulate(function_, grid.positions()), 1));
  };
  if (is_uniform_) return 0;
  return tail(dimension() < 3 ? 64 : 32) + 1e-6 * tail(12) +
         1e-10 * greatest_ / std::max(least_, 1e-14 * greatest_);
}

// A feature pushes its neighbours aside by about its height times its width.
data::Unseen Mass::unseen(spectral::Resolution resolution) const {
  for (int a = 0; a < dimension(); ++a) {
    spectral::AxisSpec& axis = resolution[a];
    // The grid may be one of the other region.
    if (const spectral::Role role = region_->role(a); axis.role != role)
      axis = {.basis = axis.basis,
              .degree = axis.degree,
              .map = {},
              .ends = is_round(role) ? spectral::periodic : spectral::dirichlet,
              .role = role};
    axis.degree = axis.allowed(std::max(axis.degree, least_degree_[a]));
  }
  const geometry::Mesh mesh(resolution, region_);
  data::Unseen worst;
  for (const data::Feature& feature : narrow_) {
    double share = 1;
    for (int a = 0; a < dimension(); ++a)
      share = std::min(share, std::max(feature.width[a], feature.sides[a]) / mesh.region().length(a));
    if (smooth_ > 0 ? share > data::least_blur(dimension()) : data::resolves(mesh, feature)) continue;
    const double push =
        tuning::feature_margin * share * (feature.values.upper - feature.values.lower) / least_;
    if (push <= worst.error) continue;
    worst = {};
    worst.add(std::min(push, 1.0), feature, mesh.region());
  }
  return worst;
}

Function Mass::at_degree(int degree) const {
  if (!keeps_jumps_ || region_->is_curved()) return function_;
  return data::blur(dimension(), function_, std::max(data::least_blur(dimension()), 1.5 / degree),
                    mass_jump_share * greatest_, periodic_);
}

}  // namespace specvmm::studies
