#include <doctest/doctest.h>

#include <cmath>

#include "geometry/box.hpp"
#include "refinement/refine.hpp"
#include "spectral/tabulate.hpp"

namespace specvmm::refinement {
namespace {

using geometry::Field;

/// The interpolants of Runge's function.
class Interpolants : public Refinable {
 public:
  explicit Interpolants(double goal) : goal_(goal) {}

  std::optional<Field> solve(const Resolution& resolution, const ErrorEstimator& /*so_far*/) override {
    tried.push_back(resolution[0].degree);
    if (!can_solve(resolution[0].degree)) return std::nullopt;
    const geometry::Mesh mesh(resolution, geometry::make_box({{-1, 1}, {-1, 1}}));
    Vector values = spectral::spread_along(0, mesh.positions());
    for (double& value : values) value = runge(value);
    return newest_ = Field(mesh, values);
  }
  Measure measure(const Field& field, double change) override { return {change, field.range(), noise}; }
  void keep(double /*error*/) override { answer = newest_; }
  [[nodiscard]] double goal() const override { return goal_; }

  [[nodiscard]] double true_error() const {
    double error = 0;
    for (const double x : spectral::evenly_spaced({-1, 1}, 401))
      error = std::max(error, std::abs(answer->at({x, 0}) - runge(x)));
    return error;
  }

  std::function<bool(int degree)> can_solve = [](int) { return true; };
  double noise = 1e-15;
  std::vector<int> tried;
  std::optional<Field> answer;

 private:
  static double runge(double x) { return 1 / (1 + 9 * x * x); }

  double goal_;
  std::optional<Field> newest_;
};

Refined refined(Interpolants& quantity, const Settings& settings = {}, const RefineOptions& options = {}) {
  solvers::Job job(settings);
  return refine(job, quantity, Resolution(2, {Basis::legendre, 13, {}}), options);
}

TEST_CASE("Refinement compares three levels at least, and stops at the goal") {
  for (const double goal : {10.0, 1e-4, 1e-10}) {
    Interpolants quantity(goal);
    const Refined result = refined(quantity);
    CHECK(result.obstacle.empty());
    CHECK(quantity.tried.size() >= 3);
    CHECK(result.error <= goal);
    CHECK(quantity.true_error() <= result.error);
  }
}

TEST_CASE("A fixed degree is the answer's, and higher ones judge it") {
  for (const int degree : {8, 50}) {
    Interpolants quantity(1e-14);
    Settings settings;
    settings.degree = {degree};
    const Refined result = refined(quantity, settings);
    CHECK(result.obstacle.empty());
    CHECK(result.is_established);
    CHECK(quantity.answer->mesh().highest_degree() == degree);
    CHECK(quantity.true_error() <= result.error);
  }
}

TEST_CASE("Refinement stops at noise, and at a grid that cannot be solved unless it may pass that over") {
  Interpolants noisy(1e-12);
  noisy.noise = 1e-6;
  CHECK(refined(noisy).obstacle.find("no better") != std::string::npos);
  CHECK(noisy.tried.back() < 150);

  Interpolants flawed(1e-8);
  flawed.can_solve = [](int degree) { return degree != 25; };
  const Refined lost = refined(flawed);
  REQUIRE(lost.lost_at);
  CHECK((*lost.lost_at)[0].degree == 25);
  CHECK(flawed.answer->mesh().highest_degree() < 25);
  CHECK(refined(flawed, {}, {.failures_allowed = 1}).obstacle.empty());
}

TEST_CASE("The deadline ends refinement with the answer so far") {
  Interpolants quantity(1e-12);
  quantity.can_solve = [](int degree) { return degree < 40 ? true : throw OutOfTime{}; };
  const Refined result = refined(quantity);
  CHECK(result.obstacle == "max-seconds = 60 is spent");
  CHECK(quantity.true_error() <= result.error);
}

}  // namespace

}  // namespace specvmm::refinement
