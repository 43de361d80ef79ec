/// det D²u = f
#include "equations/family.hpp"

namespace specvmm::equations {

const Family monge_ampere{.name = "monge-ampere", .principal = &formula::plain_determinant};

}  // namespace specvmm::equations
