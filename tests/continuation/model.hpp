#pragma once

#include <cmath>
#include <functional>

#include <numeric>
#include "continuation/branch.hpp"
#include "geometry/box.hpp"

namespace specvmm::continuation {

/// u = r(mean, s, state) at each node, where `mean` is that of u and s is the position along the first axis:
/// a problem with known answers that is no PDE.
class MeanField final : public galerkin::Discretisation {
 public:
  using Residual = std::function<double(double mean, double s, const State& state)>;

  MeanField(Residual residual, State state,
            const Resolution& resolution = Resolution(2, {Basis::legendre, 9, {}}))
      : residual_(std::move(residual)),
        state_(std::move(state)),
        mesh_(with_slopes(resolution), geometry::make_box({{-1, 1}, {-1, 1}})),
        slopes_{Vector(size())} {}

  [[nodiscard]] const geometry::Mesh& mesh() const override { return mesh_; }
  [[nodiscard]] galerkin::Traits traits() const override { return {}; }
  [[nodiscard]] std::unique_ptr<Discretisation> on(const Resolution& resolution) const override {
    return std::make_unique<MeanField>(residual_, state_, resolution);
  }
  [[nodiscard]] const State& state() const override { return state_; }
  void set(const State& state) override { state_ = state; }
  [[nodiscard]] Field field(ConstSpan x) const override {
    return {mesh_,
            spectral::apply_each({mesh_.axis(0).space().extension(), mesh_.axis(1).space().extension()},
                                 mesh_.active(), x.data())};
  }
  [[nodiscard]] Vector unknowns(const Field& field) const override {
    Vector x(size());
    mesh_.gather(field.on(mesh_).values().data(), x.data());
    return x;
  }
  [[nodiscard]] const galerkin::JetArrays& linearisation() override { return slopes_; }

  [[nodiscard]] double magnitude(ConstSpan x) const override { return std::max(1.0, max_abs(x)); }
  void evaluate(ConstSpan x, Span residual) override {
    const spectral::Coordinates positions = mesh_.active_positions();
    const double mean = mean_of(x);
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto at = [&](double m) { return residual_(m, spectral::point_at(positions, i)[0], state_); };
      residual[i] = x[i] - at(mean);
      slopes_[0][i] = (at(mean + 1e-6) - at(mean - 1e-6)) / 2e-6;
    }
  }
  bool update_preconditioner(double /*iterations*/) override { return false; }
  void precondition(ConstSpan in, Span out) override { scale(1, in, out); }
  void apply(ConstSpan in, Span out) override { combine(1, in, -mean_of(in), slopes_[0], out); }

 private:
  static double mean_of(ConstSpan x) {
    return std::reduce(x.begin(), x.end()) / static_cast<double>(x.size());
  }
  static Resolution with_slopes(Resolution resolution) {
    for (spectral::AxisSpec& axis : resolution) axis.ends = spectral::neumann;
    return resolution;
  }

  Residual residual_;
  State state_;
  geometry::Mesh mesh_;
  galerkin::JetArrays slopes_;
};

/// A job, and a branch of such a problem from u = 0 at no load.
struct Model {
  explicit Model(MeanField::Residual residual, State state = {.share = 0})
      : job(settings), branch(job, std::make_unique<MeanField>(std::move(residual), std::move(state))) {}

  Settings settings;
  solvers::Job job;
  Branch branch;
};

}  // namespace specvmm::continuation
