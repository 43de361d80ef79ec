/// The whole public API.
#pragma once

#include "specvmm/errors.hpp"
#include "specvmm/evolve.hpp"
#include "specvmm/fold.hpp"
#include "specvmm/limit.hpp"
#include "specvmm/problem.hpp"
#include "specvmm/saved.hpp"
#include "specvmm/scan.hpp"
#include "specvmm/solution.hpp"
#include "specvmm/solve.hpp"
#include "specvmm/transport.hpp"
