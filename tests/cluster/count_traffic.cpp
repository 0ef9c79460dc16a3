// Preloaded, it counts the bytes that a rank hands to MPI for other ranks, at MPI's profiling
// interface, and prints them at the end. It knows nothing of the program's own ledger.
#include <mpi.h>

#include <cstdio>

namespace {

long long handed_over = 0;

void count(int items, MPI_Datatype type, MPI_Comm comm, bool to_each = false) {
    int item_bytes = 0;
    int ranks = 0;
    PMPI_Type_size(type, &item_bytes);
    PMPI_Comm_size(comm, &ranks);
    if (ranks > 1) handed_over += 1LL * items * item_bytes * (to_each ? ranks - 1 : 1);
}

}  // namespace

// NOLINTBEGIN: MPI fixes these names.
extern "C" {

int MPI_Isend(const void* data, int items, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
    count(items, type, comm);
    return PMPI_Isend(data, items, type, to, tag, comm, request);
}

int MPI_Allreduce(const void* data, void* out, int items, MPI_Datatype type, MPI_Op op,
                  MPI_Comm comm) {
    count(items, type, comm);
    return PMPI_Allreduce(data, out, items, type, op, comm);
}

int MPI_Iallreduce(const void* data, void* out, int items, MPI_Datatype type, MPI_Op op,
                   MPI_Comm comm, MPI_Request* request) {
    count(items, type, comm);
    return PMPI_Iallreduce(data, out, items, type, op, comm, request);
}

int MPI_Bcast(void* data, int items, MPI_Datatype type, int root, MPI_Comm comm) {
    int rank = 0;
    PMPI_Comm_rank(comm, &rank);
    if (rank == root) count(items, type, comm);
    return PMPI_Bcast(data, items, type, root, comm);
}

int MPI_Allgather(const void* data, int items, MPI_Datatype type, void* out, int out_items,
                  MPI_Datatype out_type, MPI_Comm comm) {
    count(items, type, comm);
    return PMPI_Allgather(data, items, type, out, out_items, out_type, comm);
}

int MPI_Alltoall(const void* data, int items, MPI_Datatype type, void* out, int out_items,
                 MPI_Datatype out_type, MPI_Comm comm) {
    count(items, type, comm, /*to_each=*/true);
    return PMPI_Alltoall(data, items, type, out, out_items, out_type, comm);
}

int MPI_Finalize() {
    int rank = 0;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::fprintf(stderr, "rank %d handed over %lld\n", rank, handed_over);
    return PMPI_Finalize();
}
}
// NOLINTEND
