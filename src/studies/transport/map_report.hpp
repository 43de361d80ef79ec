#pragma once

#include "specvmm/transport.hpp"
#include "studies/transport/map_refinement.hpp"

namespace specvmm::studies {

/// Puts both potentials, their errors and stretches, and the cost into the result. With `is_reversed` the
/// answer is the inverse of the map that was solved for. The tolerance is relative.
void report_map(MapAnswer& answer, const MapFrame& frame, const Mass& from, const Mass& onto,
                double tolerance, bool is_reversed, TransportResult& result);

/// Of the result's potential.
void find_extremes(bool is_periodic, TransportResult& result);

}  // namespace specvmm::studies
