/// The program's scan, which shares its points among MPI ranks and keeps its rows on an interrupt.
#pragma once

#include "app/report.hpp"
#include "app/request.hpp"

namespace specvmm::cli {

/// Rank 0 hands out the points, records their rows and reports. The others solve until it says goodbye.
void run_shared_scan(const app::Request& request, app::Report& report);

}  // namespace specvmm::cli
