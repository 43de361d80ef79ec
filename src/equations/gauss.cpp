/// det D²u = K (1 + |∇u|²)^((d+2)/2): the graph of u has Gauss curvature K.
#include "equations/family.hpp"

namespace specvmm::equations {

const Family gauss{.name = "gauss",
                   .principal = &formula::plain_determinant,
                   .right_side = {"K*(1 + grad2)^2", "K*(1 + grad2)^2.5"},
                   .parameter = {.name = "K", .description = "the curvature"}};

}  // namespace specvmm::equations
