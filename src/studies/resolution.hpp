/// Which degrees and axis maps to use.
#pragma once

#include <optional>
#include <vector>

#include "galerkin/data.hpp"
#include "spectral/field.hpp"

namespace specvmm::studies {

using spectral::Resolution;

/// Throws InvalidInput unless Settings::degree is empty, or is well formed and fits in memory.
void check_degree(const std::vector<int>& degree, int dimension);

/// The highest degree that is chosen automatically.
int highest_degree(int dimension);
double node_count(const Resolution& resolution);

/// Where continuation starts: a low degree that sees the data.
Resolution coarsest(const galerkin::Data& data, Basis basis);
/// The resolution that Settings::degree asks for.
Resolution fixed_resolution(const std::vector<int>& degree, int dimension, Basis basis);

/// The next resolution for a field, or none at the limit of degree or memory. `tails` are its
/// spectral::tails. `error`, if given, is an error's shape on the field's nodes: where that crowds the ends,
/// so will the nodes.
std::optional<Resolution> finer(const spectral::Grid& grid, const std::vector<double>& tails,
                                const Vector* error = nullptr);

}  // namespace specvmm::studies
