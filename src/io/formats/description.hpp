/// Problems and results in the words of the options and the JSON fields.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/formats/record.hpp"
#include "specvmm/saved.hpp"

namespace specvmm::io {

// In the order of the enumerators.
inline std::vector<std::string> condition_names() { return {"laplacian", "moment", "flux", "neumann"}; }
inline std::vector<std::string> form_names() { return {"plain", "elliptic", "auto", "root"}; }
inline std::vector<std::string> basis_names() { return {"legendre", "chebyshev"}; }
inline std::vector<std::string> grid_type_names() { return {"uniform", "fitted"}; }
inline std::vector<std::string> scheme_names() { return {"esdirk3", "euler", "crank-nicolson"}; }
inline std::vector<std::string> status_names() {
  return {"converged", "unresolved", "no-solution", "failed"};
}

inline std::string name_of(Condition condition) {
  return condition_names()[static_cast<std::size_t>(condition)];
}
inline std::string name_of(Form form) { return form_names()[static_cast<std::size_t>(form)]; }
inline std::string name_of(Basis basis) { return basis_names()[static_cast<std::size_t>(basis)]; }
inline std::string name_of(Status status) { return status_names()[static_cast<std::size_t>(status)]; }

using Texts = std::map<std::string, std::string>;

/// As in Description::problem.
Texts problem_texts(const Problem& problem);

/// The figures of every study's answer: the one list for JSON, Python and saved files.
Record result_fields(const Result& result);

/// One of Description::result, if it is there. Throws InvalidInput if it is no number.
std::optional<double> number_in(const Texts& texts, const std::string& key);

/// From a transport's description, that of its inverse map.
Description inverted(Description transport);

}  // namespace specvmm::io
