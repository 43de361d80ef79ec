#pragma once

#include <string>
#include <vector>

#include "app/report.hpp"
#include "specvmm/solve.hpp"

namespace specvmm::app {

/// Puts a result in the report: its outcome, its solution, its JSON fields and its summary.
void report_result(Report& report, const Result& result, Basis basis, bool is_limit = false);
/// The same, with only the summary's first line.
void report_outcome(Report& report, const Result& result, Basis basis);

/// For a user who gave no eps: warns if it moves the answer by over a tenth.
void warn_of_default_eps(Report& report, const Result& result);

Outcome outcome_of(Status status);

/// "48 x 32".
std::string sizes_text(const std::vector<int>& sizes);

/// Two digits, rounded up so that the estimate shown is still a bound.
std::string bound_text(double error);

/// The value to one digit past the last that the error leaves right.
std::string rounded(double value, double error);

}  // namespace specvmm::app
