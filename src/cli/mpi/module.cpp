#include "module.hpp"

#include <mpi.h>

#include <list>

namespace specvmm::cli {
namespace {

struct Outgoing {
  std::string message;
  MPI_Request request = MPI_REQUEST_NULL;
};

/// MPI reads these messages until they have gone.
std::list<Outgoing> outbox;

void forget_sent() {
  outbox.remove_if([](Outgoing& outgoing) {
    int sent = 0;
    MPI_Test(&outgoing.request, &sent, MPI_STATUS_IGNORE);
    return sent != 0;
  });
}

MpiWorld start() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MpiWorld world;
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &world.local_size);
  MPI_Comm_free(&machine);
  return world;
}

void send(int rank, const std::string& message) {
  forget_sent();
  Outgoing& outgoing = outbox.emplace_back(Outgoing{message});
  MPI_Isend(outgoing.message.data(), static_cast<int>(message.size()), MPI_CHAR, rank, 0, MPI_COMM_WORLD,
            &outgoing.request);
}

bool receive(int& rank, std::string& message) {
  int waiting = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
  if (waiting == 0) return false;
  int size = 0;
  MPI_Get_count(&status, MPI_CHAR, &size);
  rank = status.MPI_SOURCE;
  message.resize(size);
  MPI_Recv(message.data(), size, MPI_CHAR, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  return true;
}

void finish() {
  while (!outbox.empty()) forget_sent();
  MPI_Finalize();
}

}  // namespace

const MpiModule specvmm_mpi_module_1{start, send, receive, finish};

}  // namespace specvmm::cli
