/// Runs a scan's points on this process's jobs and on the other ranks'.
#pragma once

#include "cli/scan_table.hpp"

namespace specvmm::cli {

/// For rank 0: waits until every rank is ready for the same scan, and returns the jobs of all the others.
int gather_ranks(const ScanPlan& plan);

/// For rank 0: hands out the table's pending points and records their rows, until they are done or an
/// interrupt has been deferred. Saves the table in either case.
void lead_scan(const ScanPlan& plan, ScanTable& table, int jobs, int other_jobs, bool quiet);

/// For the other ranks: solves what rank 0 hands out, until it says goodbye.
void serve_scan(const ScanPlan& plan, int jobs);

}  // namespace specvmm::cli
