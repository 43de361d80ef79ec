#include "cli/host.hpp"

#include <utility>

namespace specvmm::cli {
namespace {

thread_local Host* innermost = nullptr;

}  // namespace

Host::Host() : previous_(std::exchange(innermost, this)) {}

Host::~Host() { innermost = previous_; }

Host* Host::current() { return innermost; }

}  // namespace specvmm::cli
