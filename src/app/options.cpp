#include "app/options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "equations/family.hpp"
#include "io/formats/description.hpp"

namespace specvmm::app {
namespace {

using enum Group;
using enum Type;

constexpr Option options[] = {
    {setting, "case", path, "NAME|FILE", "a built-in case or a TOML file; other options override it", "",
     not_in_cases},
    {setting, "domain", rows, "a:b[,c:d[,e:f]]|SHAPE",
     "a box, or disc(R), ellipse(a,b), annulus(r0,r1), polar(R), curve(X,Y), ball(R), ellipsoid(a,b,c), or a "
     "cylinder such as disc(R),a:b; sizes may use parameters",
     "0:1,0:1"},
    {setting, "set", formula, "NAME=VALUE", "a parameter for use in formulas", "", repeatable | named},
    {setting, "data", data, "NAME=FILE",
     "gridded values for use in formulas: a table, a matrix, .npy, .npz or .png", "", repeatable | named},

    {problem, "equation", word, "NAME",
     "monge-ampere, gauss, pucci-max, pucci-min, infinity-laplace or p-laplace", "", 0,
     equations::family_names},
    {problem, "pde", word, "FORMULA", "an equation of your own: F, or left = right"},
    {problem, "f", formula, "FORMULA", "the right-hand side", "0"},
    {problem, "g", formula, "FORMULA", "u on the boundary", "0"},
    {problem, "side", word, "NAMES:CONDITION",
     "a condition in place of u = g on xmin, xmax, ymin, ..., outer, inner or all: u = ..., an equation in "
     "un, or free",
     "", repeatable | accumulates},
    {setting, "periodic", word, "x[,y[,z]]", "makes these axes periodic", "", repeatable},
    {problem, "obstacle", formula, "FORMULA", "u stays at or above it"},
    {problem, "exact", formula, "FORMULA", "a known solution, to measure the error against"},
    {problem, "K", formula, "VALUE", "the curvature in gauss; short for --set K=VALUE", "", parameter},
    {problem, "alpha", formula, "VALUE", "Pucci's weight, 0 < alpha <= 1/d; short for --set alpha=VALUE", "",
     parameter},
    {problem, "p", formula, "VALUE", "the exponent in p-laplace, p > 1; short for --set p=VALUE", "",
     parameter},
    {problem, "eps", number, "NUMBER",
     "the weight of the fourth-order term, of either sign; 0 solves the second-order "
     "equation itself",
     "1e-3"},
    {problem, "bc", word, "NAME", "the extra boundary condition: laplacian, moment, flux or neumann",
     "laplacian", 0, io::condition_names},
    {problem, "bc-value", formula, "FORMULA", "the extra condition's value", "eps^2"},
    {problem, "form", word, "NAME", "the determinant's form: plain, elliptic, root or auto", "auto", 0,
     io::form_names},

    {method, "basis", word, "NAME", "legendre or chebyshev", "legendre", 0, io::basis_names},
    {method, "tol", number, "NUMBER", "the maximum-norm error wanted, relative to max u - min u", "1e-6"},
    {method, "degree", numbers, "N[,N[,N]]", "fixes the degree; the tolerance is then not enforced"},
    {method, "threads", number, "N", "how many threads to use; 0 picks what is fastest", "0"},
    {method, "max-seconds", number, "NUMBER", "the time after which the best answer so far is returned",
     "60"},

    {start, "guess", solution, "FILE.npz",
     "a saved solution of a nearby problem to start from; it changes only the time taken"},

    {results, "probe", rows, "x[,y[,z]]", "reports u at a point", "", repeatable},
    {results, "out", path, "FILE",
     "writes the solution, or a scan's table; the extension picks the format: .csv, .npz, .vtr, .vts or "
     ".pvd, "
     "a picture in .png, .svg or .pdf, or an animation in .gif",
     "", repeatable},
    {results, "grid", numbers, "M[,M[,M]]", "points along each axis of the output grid",
     "1001 in 1-D, 101 in 2-D, 41 in 3-D"},
    {results, "grid-type", word, "NAME",
     "on a curved domain: uniform, with nan outside, or fitted to the boundary", "uniform", 0,
     io::grid_type_names},
    {results, "fields", word, "LIST",
     "more columns: ux, uy, uxx, uxy, ..., lap, det, lmin, lmax, exact, error, or the "
     "groups gradient, hessian, eigenvalues, map",
     "", repeatable},

    {fold, "param", word, "NAME", "eps, or the parameter whose fold to find; the search starts at its value"},
    {fold, "branch", table, "FILE",
     "writes the curve of solutions on both sides of the fold, as CSV or as a picture"},
    {search, "range", numbers, "a:b", "the values of the parameter to look among"},

    {scan, "vary", numbers, "NAME=LIST",
     "values of eps or a parameter: 1,2,3 or a:b:step or log:a:b:count; the last "
     "--vary changes fastest",
     "", repeatable | named},
    {scan, "table", columns, "FILE",
     "the points as CSV, with a column for each name; other columns are copied as labels"},
    {of_fold, "fold", word, "NAME", "finds the fold in this parameter instead of the solution"},
    {scan, "grids", path, "PATTERN", "writes each point's solution, as in u-{row}.csv or u-{K}.csv"},
    {scan, "jobs", number, "N", "how many points to solve at once; 0 is one for each core", "0"},
    {scan, "local", flag, "", "keeps the scan to this process, even under mpirun or srun"},
    {scan, "resume", flag, "", "carries on with the table in --out", "", not_in_cases},
    {scan, "overwrite", flag, "", "replaces the table in --out", "", not_in_cases},

    {evolution, "initial", state, "FORMULA", "u at t = 0, or an .npz file to take it from"},
    {evolution, "T", number, "NUMBER", "the end time", "the last of --times"},
    {evolution, "until-steady", flag, "", "stops at the steady state, or at --T if that comes first"},
    {evolution, "scheme", word, "NAME", "esdirk3, euler or crank-nicolson; the last two need --dt", "esdirk3",
     0, io::scheme_names},
    {evolution, "dt", number, "NUMBER", "fixes the time step; the tolerance is then enforced in space only"},
    {evolution, "times", numbers, "LIST", "when --out gets a snapshot: 0.1,0.5 or a:b:step or log:a:b:count"},

    {limit, "concave", flag, "", "lets eps rise to 0 from below, for the concave solution"},
    {history, "history", table, "FILE",
     "writes a CSV row for every time step, or for every eps of a limit; or draws them"},

    {transport, "source", density, "FORMULA|FILE",
     "the density to move, on --domain: a formula, or a table, .npy, .npz or .png file", "1"},
    {transport, "target", density, "FORMULA|FILE", "the density to move it onto, on --target-domain", "1"},
    {transport, "target-domain", rows, "a:b[,c:d[,e:f]]|SHAPE", "the target's box, or a plane shape",
     "the source's"},
    {transport, "smooth", number, "NUMBER", "blurs the densities over this share of each side",
     "0.01 in 2-D for images and noisy data, else 0"},
    {transport, "floor", number, "NUMBER",
     "raises each density until its least value is this share of its greatest",
     "0.05 for images and noisy data, else 0"},
    {transport, "inverse", flag, "", "gives the map from the target back to the source"},

    {general, "json", flag, "", "prints one JSON object, on failure too"},
    {general, "quiet", flag, "", "prints no summary and no progress"},
    {general, "help", flag, "", "prints this help", "", not_in_cases},
    {general, "version", flag, "", "prints the version and the kernel chosen for this processor", "",
     not_in_cases},
};

}  // namespace

std::string_view title(Group group) {
  switch (group) {
    case setting:
      return "The case, the box and names";
    case problem:
      return "The equation";
    case transport:
      return "The transport";
    case method:
      return "The method";
    case start:
      return "The start";
    case results:
      return "Results";
    case fold:
      return "The fold";
    case search:
      return "The search for a fold";
    case scan:
      return "The scan";
    case evolution:
      return "The evolution";
    case of_fold:
      return "Folds";
    case limit:
      return "The limit";
    case history:
      return "The history";
    case general:
      break;
  }
  return "General";
}

std::string Option::meaning() const {
  std::string text(help);
  if (is(repeatable)) text += " (repeatable)";
  if (!default_text.empty()) text += fmt::format(" (default: {})", default_text);
  return text;
}

std::span<const Option> all_options() { return options; }

const Option* find_option(std::string_view name) {
  const Option* found = std::ranges::find(options, name, &Option::name);
  return found == std::end(options) ? nullptr : found;
}

std::vector<std::string> option_names(unsigned without) {
  std::vector<std::string> names;
  for (const Option& option : options) {
    if ((option.traits & without) == 0) names.emplace_back(option.name);
  }
  return names;
}

}  // namespace specvmm::app
