/// The process's standard streams and signals.
#pragma once

#include <string_view>

namespace specvmm::cli {

/// Fills closed standard streams, so that no file takes their place. False if standard output was closed.
bool secure_standard_streams();

/// Makes an interrupt remove unfinished files, and makes a broken pipe or a file size limit a failed write.
void handle_signals();

/// Whether an interrupt prints a JSON object that says so.
void report_interrupts_as_json(bool enabled);

/// While it lives, an interrupt is only noted, so that finished work can be saved. The interrupt takes effect
/// when this is destroyed, or when a second one arrives.
class DeferredInterrupt {
 public:
  DeferredInterrupt();
  ~DeferredInterrupt();
  DeferredInterrupt(const DeferredInterrupt&) = delete;
  DeferredInterrupt& operator=(const DeferredInterrupt&) = delete;
};

bool interrupt_is_deferred();
/// Lets an interrupt that was deferred take effect now.
void end_if_interrupted();

/// Writes to standard output. False, with errno set, if not all of it arrived.
bool print(std::string_view text);

}  // namespace specvmm::cli
