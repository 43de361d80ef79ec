/// Which degrees and axis maps to use.
#pragma once

#include <optional>
#include <vector>

#include "galerkin/data.hpp"
#include "spectral/spectrum.hpp"

namespace specvmm::studies {

using spectral::Resolution;

/// Throws InvalidInput unless Settings::degree is empty, or is well formed and fits in memory.
void check_degree(const std::vector<int>& degree, int dimension);

/// The next degree that suits the kernels.
int round_up(double degree);
/// The highest degree that is chosen automatically.
int highest_degree(int dimension);
double node_count(const Resolution& resolution);

/// Where continuation starts: a low degree that sees the data.
Resolution coarsest(const galerkin::Data& data, Basis basis, std::array<int, 3> least = {});
/// The resolution that Settings::degree asks for.
Resolution fixed_resolution(const std::vector<int>& degree, int dimension, Basis basis);

/// The map for the next degree: where a tail crowds the ends of its axis, so will the nodes.
spectral::AxisMap next_map(spectral::AxisMap now, const spectral::Tail& tail);
/// The next resolution for a field with these tails, or none at the limit of degree or memory.
std::optional<Resolution> finer(const spectral::Grid& grid, const std::vector<spectral::Tail>& tails);

}  // namespace specvmm::studies
