/// How options and files spell the library's enumerators.
#pragma once

#include <string>
#include <vector>

#include "specvmm/solve.hpp"

namespace specvmm::io {

// In the order of the enumerators.
inline std::vector<std::string> condition_names() { return {"laplacian", "moment", "flux", "neumann"}; }
inline std::vector<std::string> form_names() { return {"plain", "elliptic", "auto", "root"}; }
inline std::vector<std::string> basis_names() { return {"legendre", "chebyshev"}; }
inline std::vector<std::string> status_names() {
  return {"converged", "unresolved", "no-solution", "failed"};
}

inline std::string name_of(Condition condition) {
  return condition_names()[static_cast<std::size_t>(condition)];
}
inline std::string name_of(Form form) { return form_names()[static_cast<std::size_t>(form)]; }
inline std::string name_of(Basis basis) { return basis_names()[static_cast<std::size_t>(basis)]; }
inline std::string name_of(Status status) { return status_names()[static_cast<std::size_t>(status)]; }

}  // namespace specvmm::io
