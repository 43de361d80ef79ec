/// The sweep's problems beyond plain solves and limits. Most are in the unit square, at ε = 0.
#include <fmt/format.h>

#include <numbers>

#include "manufactured.hpp"
#include "sweep/dice.hpp"
#include "sweep/problems.hpp"

namespace specvmm::testing {
namespace {

const std::string lowest_mode = "sin(pi*x)*sin(pi*y)";
constexpr double lowest_eigenvalue = 2 * std::numbers::pi * std::numbers::pi;

void set(Trial& trial, const std::map<std::string, Expression>& parameters) {
  trial.problem.parameters.insert(parameters.begin(), parameters.end());
}

void pose(Trial& trial, const std::string& pde, const std::string& exact) {
  trial.problem.pde = pde;
  trial.problem.exact = trial.problem.g = exact;
}

/// Defines the width w, and s, the squared distance from a random centre in widths.
void place_feature(Dice& dice, Trial& trial) {
  trial.focus = {dice.between(0.1, 0.9), dice.between(0.1, 0.9)};
  trial.width = dice.chance(0.7) ? dice.magnitude(0.015, 0.1) : dice.magnitude(1e-6, 0.015);
  set(trial, {{"w", trial.width},
              {"a", trial.focus[0]},
              {"b", trial.focus[1]},
              {"s", "((x - a)^2 + (y - b)^2)/w^2"}});
}

/// u = r² + 3x + 2 + bump, where the bump's Laplacian comes from one part of the equation.
void narrow_part(Dice& dice, Trial& trial) {
  place_feature(dice, trial);
  // A bump whose Laplacian has no mass, the potential of a disc, and that of a strip.
  // Each comes with that Laplacian, and with its slope in x where the Laplacian is not zero.
  const auto [bump, extra, slope] = dice.one_of(std::array<std::array<const char*, 3>, 3>{
      {{"-c*w^2/4*exp(-s)", "c*(1 - s)*exp(-s)", "c*(x - a)/2*exp(-s)"},
       {"c*w^2/4*if(s < 1, s - 1, log(s))", "c*(s < 1)", "c*(x - a)/2"},
       {"c/2*if(abs(x - a) < w, (x - a)^2, 2*w*abs(x - a) - w^2)", "c*(abs(x - a) < w)", "c*(x - a)"}}});
  const int part = dice.below(4);
  set(trial, {{"c", dice.magnitude(0.1, part == 0 ? 1000 : 20)},
              {"extra", extra},
              {"slope", slope},
              {"known", std::string("r^2 + 3*x + 2 + ") + bump}});
  pose(trial,
       std::array{"lap = 4 + extra", "4/(4 + extra)*lap = 4", "lap - extra*u/known = 4",
                  "lap + extra*(ux - 2*x - 4 - slope) = 4"}[part],
       "known");
}

void narrow_determinant(Dice& dice, Trial& trial) {
  place_feature(dice, trial);
  set(trial, {{"c", dice.magnitude(0.05, 2)}});
  pose(trial, "det = (1 + c*exp(-s))*(1 + c*(1 - 2*s)*exp(-s))", "w^2/2*(s - c*exp(-s))");
}

/// The field of a dipole just outside the lower side.
void narrow_boundary(Dice& dice, Trial& trial) {
  place_feature(dice, trial);
  trial.focus[1] = 0;
  set(trial, {{"c", dice.magnitude(1e-5, 1)}});
  pose(trial, "lap", "x*y + c*w^2*((y + w)^2 - (x - a)^2)/((x - a)^2 + (y + w)^2)^2");
}

void start_from_exact(Trial& trial, double end) { trial.evolution = Evolution{trial.problem.g, end}; }

void narrow_start(Dice& dice, Trial& trial) {
  place_feature(dice, trial);
  set(trial, {{"d", dice.magnitude(1e-3, 1)}, {"c", dice.magnitude(0.1, 100)}});
  pose(trial, "d*lap", "x + c/(1 + 4*d*t/w^2)*exp(-s/(1 + 4*d*t/w^2))");
  start_from_exact(trial, dice.magnitude(0.01, 0.3));
  trial.settings.tol = std::max(trial.settings.tol, 1e-4);
}

/// A small seed of the lowest mode grows, perhaps under another mode that decays.
void growth(Dice& dice, Trial& trial) {
  const double rate = dice.between(2, 25);
  const double seed = dice.magnitude(1e-7, 1e-2);
  set(trial, {{"c", lowest_eigenvalue + rate}, {"seed", seed}, {"other", dice.below(2)}});
  pose(trial, "lap + c*u",
       "seed*exp((c - 2*pi^2)*t)*" + lowest_mode + " + other*exp((c - 5*pi^2)*t)*sin(2*pi*x)*sin(pi*y)");
  start_from_exact(trial, -std::log(seed) / rate * dice.between(0.7, 2));
  trial.problem.g = 0;
}

/// Nagumo's travelling wave.
void front(Dice& dice, Trial& trial) {
  set(trial,
      {{"d", dice.magnitude(2e-3, 0.05)}, {"a", dice.between(-1, 0.4)}, {"angle", dice.between(0, 1.5)}});
  pose(trial, "d*lap + u*(1 - u)*(u - a)",
       "1/(1 + exp((x*cos(angle) + y*sin(angle) - 0.3)/sqrt(2*d) - (0.5 - a)*t))");
  start_from_exact(trial, dice.between(0.5, 3));
}

/// A source that is on from t0 to t1, or oscillates.
void switched(Dice& dice, Trial& trial) {
  const double on = dice.between(0, 0.9);
  set(trial, {{"d", dice.magnitude(0.01, 0.2)}, {"k", "2*pi^2*d"}, {"mode", lowest_mode}});
  if (dice.chance(0.7)) {
    set(trial, {{"t0", on}, {"t1", on + dice.magnitude(1e-7, 0.5)}});
    pose(trial, "d*lap + (t0 < t < t1)*mode",
         "2*exp(-k*(t - (min(t, t0) + min(t, t1))/2))*sinh(k*(min(t, t1) - min(t, t0))/2)/k*mode");
  } else {
    set(trial, {{"v", 10 * std::numbers::pi * (1 + dice.below(4))}});
    pose(trial, "d*lap + sin(v*t)*mode", "(k*sin(v*t) - v*cos(v*t) + v*exp(-k*t))/(k^2 + v^2)*mode");
  }
  trial.evolution = Evolution{0, 1};
  trial.problem.g = 0;
}

/// A bump that passes through the square, and is gone before the end or not.
void moving(Dice& dice, Trial& trial) {
  set(trial, {{"w", dice.between(0.12, 0.3)},
              {"v", dice.magnitude(1, 100)},
              {"t0", dice.between(0.3, 1)},
              {"q", "(x - 0.5 - v*(t - t0))/w"},
              {"s", "q^2 + ((y - 0.4)/w)^2"}});
  pose(trial, "0.1*lap + (2*q*v/w - 0.4*(s - 1)/w^2)*exp(-s)", "x*y + exp(-s)");
  start_from_exact(trial, 1);
  trial.settings.tol = std::max(trial.settings.tol, 1e-4);
}

/// With v = u − known, Δv + 2π² v + v² = (p* − p) h turns exactly at p*.
void known_fold(Dice& dice, Trial& trial) {
  trial.critical = dice.between(2, 9);
  set(trial, {{"a", dice.between(0.5, 6)},
              {"known", "sin(a*x)*exp(y)"},
              {"v", "u - known"},
              {"top", trial.critical},
              {"p", dice.between(0.1, 1)},
              {"w", dice.magnitude(0.1, 1)}});
  pose(trial, "lap - (1 - a^2)*known + 2*pi^2*v + v^2 = (top - p)*exp(-((x - 0.4)^2 + (y - 0.5)^2)/w^2)",
       "known");
  trial.fold = FoldSearch{"p"};
}

/// Bratu's problem turns at 6.808124423 in the unit square, as is widely published.
void bratu_fold(Dice& dice, Trial& trial) {
  const double side = dice.between(0.5, 3);
  const double rate = dice.between(0.3, 3);
  const double level = dice.between(-1, 1);
  trial.critical = 6.808124423 / (side * side * rate * std::exp(rate * level));
  set(trial, {{"a", rate}, {"p", trial.critical * dice.magnitude(0.01, 3)}});
  pose(trial, "lap + p*exp(a*u)", fmt::format("{}", level));
  trial.problem.domain.assign(2, {0, side});
  trial.fold = FoldSearch{"p"};
  trial.settings.tol = std::max(trial.settings.tol, 1e-5);
  trial.uncertainty = 1e-10 * trial.critical;
}

/// Points in no order, each of which starts from the last one's solution.
void scanned(Dice& dice, Trial& trial) {
  const std::string equation =
      dice.one_of(std::array{"monge-ampere", "gauss", "p-laplace", "typed", "pucci-max"});
  trial.problem = Manufactured(2, ramp, equation == "gauss" ? "0.2*c" : "c")
                      .problem(equation, Condition::laplacian, dice.one_of(std::array{1e-2, 1e-3, 0.0}));
  trial.scan = ScanRequest{{"c"}, {}, {}, 1};
  for (int point = 0; point < 4; ++point) trial.scan->points.push_back({dice.between(0.6, 1)});
}

/// A round mass goes to its image under a symmetric matrix and a shift, and its halves may be parted.
void known_weak_map(Dice& dice, Trial& trial) {
  const double radius = dice.between(0.08, 0.18);
  const double a = dice.between(0.5, 1.3);
  const double b = dice.between(0.5, 1.3);
  const double shift = dice.between(-0.1, 0.1);
  const double gap = dice.chance(0.3) ? dice.between(0.02, 0.1) : 0;
  const double c = gap > 0 ? 0 : dice.between(-0.3, 0.3);
  set(trial, {{"R", radius}, {"a", a}, {"b", b}, {"c", c}, {"m", shift}, {"d", gap}});
  // Each profile of s = r²/R², with the means of x² and |x| in units of R.
  using Profile = std::tuple<const char*, double, double>;
  const auto [profile, square, size] =
      dice.one_of(std::array{Profile{"({} < 1)", 1.0 / 4, 4 / (3 * std::numbers::pi)},
                             Profile{"max(1 - {}, 0)", 1.0 / 6, 16 / (15 * std::numbers::pi)},
                             Profile{"exp(-16*{})", 1.0 / 32, 1 / (4 * std::sqrt(std::numbers::pi))}});
  trial.map = {"0.5 + m + a*(x - 0.4) + c*(y - 0.55) + if(x < 0.4, -d, d)",
               "0.5 + c*(x - 0.4) + b*(y - 0.55)"};
  trial.cost = std::pow(0.1 + shift, 2) + 0.05 * 0.05 + gap * gap + 2 * gap * (a - 1) * size * radius +
               (std::pow(a - 1, 2) + std::pow(b - 1, 2) + 2 * c * c) * square * radius * radius;
  trial.settings.tol = dice.magnitude(3e-3, 1e-1);
  trial.problem.pde = "lap";
  Transport& densities = trial.transport.emplace();
  densities.parameters = trial.problem.parameters;
  densities.parameters.emplace("p", "x - 0.5 - m - if(x < 0.5 + m, -d, d)");
  densities.source.formula = fmt::format(fmt::runtime(profile), "((x - 0.4)^2 + (y - 0.55)^2)/R^2");
  densities.target.formula =
      fmt::format(fmt::runtime(profile),
                  "((b*p - c*(y - 0.5))^2 + (a*(y - 0.5) - c*p)^2)/(R*(a*b - c^2))^2") +
      (gap > 0 ? "*(abs(x - 0.5 - m) > d)" : "");
}

/// u is a quadratic plus a wave, on an ellipse. The target is that ellipse's image.
void known_curved_map(Dice& dice, Trial& trial) {
  set(trial, {{"a", dice.between(0.5, 2)},
              {"b", dice.between(0.5, 1)},
              {"c", dice.between(0, 0.1)},
              {"m", dice.between(0, 6)},
              {"d", dice.between(0, 1)}});
  const auto image = [](const char* x, const char* y) -> std::array<std::string, 2> {
    return {fmt::format("(a*{0} + c*cos({0} + {1} + m))", x, y),
            fmt::format("(2 + {1} + c*cos({0} + {1} + m))", x, y)};
  };
  const std::array<std::string, 2> map = image("x", "y");
  const std::array<std::string, 2> outline = image("cos(theta)", "b*sin(theta)");
  trial.map = {map[0], map[1]};
  trial.problem.pde = "lap";
  Transport& densities = trial.transport.emplace();
  densities.parameters = trial.problem.parameters;
  densities.shape = trial.problem.shape = "ellipse(1, b)";
  densities.target_shape = fmt::format("curve({}, {})", outline[0], outline[1]);
  densities.target.formula = "exp(d*x)";
  densities.source.formula = fmt::format("exp(d*{})*(a - (1 + a)*c*sin(x + y + m))", map[0]);
}

void known_map(Dice& dice, Trial& trial) {
  const int kind = dice.below(12);
  if (kind >= 9) return known_curved_map(dice, trial);
  if (kind >= 6) return known_weak_map(dice, trial);
  std::string source;
  if (kind == 0) {
    set(trial, {{"c", dice.between(0.05, 0.8)}, {"k", 2 * std::numbers::pi}, {"m", dice.between(0, 6)}});
    trial.map = {"x + c*sin(k*x + m)*cos(k*y)/k", "y + c*cos(k*x + m)*sin(k*y)/k"};
    source = "(1 + c*cos(k*x + m)*cos(k*y))^2 - (c*sin(k*x + m)*sin(k*y))^2";
  } else if (kind == 1) {
    // The inverse of a map from a density with a kink.
    set(trial, {{"a", dice.between(0.2, 0.8)}, {"c", dice.magnitude(1, 30)}});
    trial.problem.parameters.emplace("s", "x*(1 + c*(1 - a)^2/2) - a");
    trial.map = {"a + if(s < 0, s, (sqrt(1 + 2*c*max(s, 0)) - 1)/c)", "y"};
    source = "1 + c*max(x - a, 0)";
  } else if (kind == 3) {
    set(trial,
        {{"a", dice.between(0.1, 0.9)}, {"c", dice.magnitude(0.01, 10)}, {"p", dice.between(0.1, 1.5)}});
    trial.map = {
        "(x + c*((x - a)*abs(x - a)^p + a^(p + 1))/(p + 1))/(1 + c*((1 - a)^(p + 1) + a^(p + 1))/(p + 1))",
        "y"};
    source = "1 + c*abs(x - a)^p";
  } else if (kind == 2) {
    set(trial, {{"c", dice.between(0.05, 0.8)}, {"k", std::numbers::pi * (1 + dice.below(3))}});
    trial.map = {"x + c*sin(k*x)*cos(k*y)/k", "y + c*cos(k*x)*sin(k*y)/k"};
    source = "(1 + c*cos(k*x)*cos(k*y))^2 - (c*sin(k*x)*sin(k*y))^2";

  } else {
    place_feature(dice, trial);
    set(trial, {{"c", dice.magnitude(1e-3, 0.3)}});
    trial.map = {"(x + c/2*(erf((x - a)/w) + erf(a/w)))/(1 + c/2*(erf((1 - a)/w) + erf(a/w)))", "y"};
    source = "1 + c/(w*sqrt(pi))*exp(-((x - a)/w)^2)";
  }
  trial.problem.pde = "lap";
  Transport& densities = trial.transport.emplace();
  (kind == 1 ? densities.target : densities.source).formula = source;
  if (kind == 0) densities.periodic = dice.one_of(std::array{"x", "x,y"});
  densities.parameters = trial.problem.parameters;
}

}  // namespace

Trial random_study(unsigned seed, unsigned index) {
  using Family = std::pair<const char*, void (*)(Dice&, Trial&)>;
  constexpr std::array<Family, 15> families{{{"narrow features", narrow_part},
                                             {"narrow features", narrow_part},
                                             {"narrow features", narrow_determinant},
                                             {"narrow features", narrow_boundary},
                                             {"narrow features", narrow_start},
                                             {"evolve", growth},
                                             {"evolve", front},
                                             {"evolve", switched},
                                             {"evolve", switched},
                                             {"evolve", moving},
                                             {"fold", known_fold},
                                             {"fold", bratu_fold},
                                             {"scan", scanned},
                                             {"transport", known_map},
                                             {"transport", known_map}}};
  Dice dice(seed, index);
  Trial trial = trial_at_zero(dice);
  trial.settings.tol = std::pow(10.0, -2 - dice.below(6));
  const auto [group, make] = dice.one_of(families);
  make(dice, trial);
  trial.group = group;
  if (trial.evolution && dice.chance(0.2)) {
    trial.evolution->dt = *trial.evolution->end_time / dice.one_of(std::array{5, 10, 40, 200});
    trial.evolution->scheme = dice.one_of(std::array{Scheme::esdirk3, Scheme::euler, Scheme::crank_nicolson});
  }
  trial.description = fmt::format(
      "{}, tol {:g}, {}", group, trial.settings.tol,
      trial.transport ? trial.transport->source.formula.text() : trial.problem.pde + trial.problem.equation);
  if (trial.evolution)
    trial.description +=
        fmt::format(", T = {:g}, dt = {:g}", *trial.evolution->end_time, trial.evolution->dt.value_or(0));
  describe_parameters(trial);
  return trial;
}

}  // namespace specvmm::testing
