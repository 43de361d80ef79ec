/// specvmm --case gauss --K 2.1 --eps 1e-3, through the library. Prints u at the centre.
#include <cstdio>
#include <specvmm/specvmm.hpp>

int main() {
  specvmm::Problem problem;
  problem.equation = "gauss";
  problem.g = "x^2 + y^2 - 1";
  problem.domain = {{-0.57, 0.57}, {-0.57, 0.57}};
  problem.parameters.emplace("K", 2.1);
  problem.eps = 1e-3;
  const specvmm::Result result = specvmm::solve(problem);
  if (result.status != specvmm::Status::converged || !result.solution) return 1;
  std::printf("%.12f\n", (*result.solution)({0, 0}));
}
