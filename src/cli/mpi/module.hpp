/// The module that holds all use of MPI. The program loads it only under a launcher, so that other runs
/// neither need MPI nor wait for it. Its functions are for the main thread; a fault in MPI ends all ranks.
#pragma once

#include <string>

namespace specvmm::cli {

struct MpiWorld {
  int rank = 0;
  int size = 1;
  /// The ranks on this machine.
  int local_size = 1;
};

struct MpiModule {
  MpiWorld (*start)();
  /// Never waits for the receiver.
  void (*send)(int rank, const std::string& message);
  /// False if no message is waiting.
  bool (*receive)(int& rank, std::string& message);
  /// Every message must have been received.
  void (*finish)();
};

/// The module's one symbol. The number changes with the structs above.
extern "C" const MpiModule specvmm_mpi_module_1;
inline constexpr const char* mpi_module_symbol = "specvmm_mpi_module_1";

}  // namespace specvmm::cli
