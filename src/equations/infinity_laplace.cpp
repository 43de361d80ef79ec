/// D²u ∇u·∇u = f
#include "equations/family.hpp"

namespace specvmm::equations {

const Family infinity_laplace{.name = "infinity-laplace", .principal = &formula::infinity_laplacian};

}  // namespace specvmm::equations
