// Preloaded into an MPI program, prints how long the run would take with a core for every rank.
// Each function here stands in for MPI's own, moves the clock of cluster_model.hpp, and calls the
// real one through the profiling interface. Those that it cannot model end the run.
#include <chrono>

#include "cluster_model.hpp"

using namespace cluster_model;

// The program's own stopwatches read the simulated clock, so its phases and its advice are those of
// the cluster.
std::chrono::steady_clock::time_point std::chrono::steady_clock::now() noexcept {
    const double seconds = cluster_model::now + processor_time() - left_mpi;
    return time_point(std::chrono::duration_cast<duration>(std::chrono::duration<double>(seconds)));
}

// One line for each function reads better than the formatter's five.
// clang-format off
#define ARGUMENTS(...) __VA_ARGS__
#define COLLECTIVE(Name, name, parameters, arguments, cost)                                   \
    int MPI_##Name(ARGUMENTS parameters, MPI_Comm c) {                                        \
        InMpi in; meet(c, cost); return PMPI_##Name(ARGUMENTS arguments, c); }                \
    int MPI_I##name(ARGUMENTS parameters, MPI_Comm c, MPI_Request* request) {                 \
        InMpi in; const int code = PMPI_I##name(ARGUMENTS arguments, c, request);             \
        meet_later(c, cost, *request); return code; }
#define FREE(Name, parameters, arguments) int MPI_##Name parameters { InMpi in; return PMPI_##Name arguments; }
#define REFUSED(Name, parameters) int MPI_##Name parameters { return refuse("MPI_" #Name); }

using In = const void*;
using Counts = const int*;
using Type = MPI_Datatype;

extern "C" {

int MPI_Init(int* count, char*** words) { return started(PMPI_Init(count, words)); }
int MPI_Init_thread(int* count, char*** words, int level, int* given) {
    return started(PMPI_Init_thread(count, words, level, given));
}
int MPI_Finalize() {
    { InMpi in; }
    double most[] = {now, computed, collectives, messages, bytes_sent, exchanges}, all = computed;
    PMPI_Allreduce(MPI_IN_PLACE, most, std::size(most), MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    PMPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (world_rank == 0)
        std::fprintf(stderr, "{\"ranks\": %d, \"cluster_seconds\": %.4f, \"busiest_rank_seconds\": %.4f, "
                     "\"all_ranks_seconds\": %.4f, \"collectives\": %.0f, \"messages\": %.0f, \"bytes\": %.0f, "
                     "\"exchanges\": %.0f}\n",
                     world_size, most[0], most[1], all, most[2], most[3], most[4], most[5]);
    return PMPI_Finalize();
}

COLLECTIVE(Allreduce, allreduce, (In s, void* r, int n, Type t, MPI_Op o), (s, r, n, t, o), tree(c, bytes(n, t), 2))
COLLECTIVE(Reduce, reduce, (In s, void* r, int n, Type t, MPI_Op o, int root), (s, r, n, t, o, root), tree(c, bytes(n, t), 1))
COLLECTIVE(Exscan, exscan, (In s, void* r, int n, Type t, MPI_Op o), (s, r, n, t, o), tree(c, bytes(n, t), 1))
COLLECTIVE(Scan, scan, (In s, void* r, int n, Type t, MPI_Op o), (s, r, n, t, o), tree(c, bytes(n, t), 1))
COLLECTIVE(Bcast, bcast, (void* b, int n, Type t, int root), (b, n, t, root), tree(c, bytes(n, t), 1))
COLLECTIVE(Reduce_scatter, reduce_scatter, (In s, void* r, Counts n, Type t, MPI_Op o), (s, r, n, t, o), tree(c, total(c, n, t), 1))
COLLECTIVE(Reduce_scatter_block, reduce_scatter_block, (In s, void* r, int n, Type t, MPI_Op o), (s, r, n, t, o), tree(c, bytes(n, t) * size_of(c), 1))
COLLECTIVE(Allgather, allgather, (In s, int n, Type t, void* r, int m, Type u), (s, n, t, r, m, u), tree(c, bytes(m, u) * size_of(c), 1))
COLLECTIVE(Allgatherv, allgatherv, (In s, int n, Type t, void* r, Counts m, Counts at, Type u), (s, n, t, r, m, at, u), tree(c, total(c, m, u), 1))
COLLECTIVE(Gather, gather, (In s, int n, Type t, void* r, int m, Type u, int root), (s, n, t, r, m, u, root), at_root(c, root, nullptr, m, u))
COLLECTIVE(Gatherv, gatherv, (In s, int n, Type t, void* r, Counts m, Counts at, Type u, int root), (s, n, t, r, m, at, u, root), at_root(c, root, m, 0, u))
COLLECTIVE(Scatter, scatter, (In s, int n, Type t, void* r, int m, Type u, int root), (s, n, t, r, m, u, root), at_root(c, root, nullptr, n, t))
COLLECTIVE(Scatterv, scatterv, (In s, Counts n, Counts at, Type t, void* r, int m, Type u, int root), (s, n, at, t, r, m, u, root), at_root(c, root, n, 0, t))
COLLECTIVE(Alltoall, alltoall, (In s, int n, Type t, void* r, int m, Type u), (s, n, t, r, m, u), to_each(c, nullptr, m, u))
COLLECTIVE(Alltoallv, alltoallv, (In s, Counts n, Counts from, Type t, void* r, Counts m, Counts at, Type u), (s, n, from, t, r, m, at, u), to_each(c, m, 0, u))
int MPI_Barrier(MPI_Comm c) { InMpi in; meet(c, tree(c, 0, 1)); return MPI_SUCCESS; }
int MPI_Ibarrier(MPI_Comm c, MPI_Request* request) {
    InMpi in; const int code = PMPI_Ibarrier(c, request); meet_later(c, tree(c, 0, 1), *request); return code;
}

int MPI_Send(In b, int n, Type t, int to, int tag, MPI_Comm c) {
    InMpi in; stamp(c, to, tag, bytes(n, t)); return PMPI_Send(b, n, t, to, tag, c);
}
int MPI_Isend(In b, int n, Type t, int to, int tag, MPI_Comm c, MPI_Request* request) {
    InMpi in; stamp(c, to, tag, bytes(n, t)); return PMPI_Isend(b, n, t, to, tag, c, request);
}
int MPI_Issend(In b, int n, Type t, int to, int tag, MPI_Comm c, MPI_Request* request) {
    InMpi in; stamp(c, to, tag, bytes(n, t)); return PMPI_Issend(b, n, t, to, tag, c, request);
}
int MPI_Irecv(void* b, int n, Type t, int from, int tag, MPI_Comm c, MPI_Request* request) {
    if (tag == MPI_ANY_TAG) return refuse("MPI_ANY_TAG");
    InMpi in; const int code = PMPI_Irecv(b, n, t, from, tag, c, request); pending[*request] = {c}; ++receives_open; return code;
}
int MPI_Recv(void* b, int n, Type t, int from, int tag, MPI_Comm c, MPI_Status* wanted) {
    MPI_Request request; MPI_Irecv(b, n, t, from, tag, c, &request); return MPI_Wait(&request, wanted);
}
int MPI_Sendrecv(In s, int n, Type t, int to, int tag, void* r, int m, Type u, int from, int its_tag, MPI_Comm c, MPI_Status* wanted) {
    MPI_Request request; MPI_Irecv(r, m, u, from, its_tag, c, &request); MPI_Send(s, n, t, to, tag, c); return MPI_Wait(&request, wanted);
}
int MPI_Wait(MPI_Request* request, MPI_Status* wanted) {
    InMpi in; const MPI_Request key = *request; MPI_Status status;
    const int code = PMPI_Wait(request, &status); complete(key, status, wanted); return code;
}
int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* wanted) {
    for (int at = 0; at < count; ++at) MPI_Wait(requests + at, wanted == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : wanted + at);
    return MPI_SUCCESS;
}
int MPI_Waitany(int count, MPI_Request* requests, int* index, MPI_Status* wanted) {
    InMpi in; const std::vector<MPI_Request> keys(requests, requests + count); MPI_Status status;
    const int code = PMPI_Waitany(count, requests, index, &status);
    if (*index != MPI_UNDEFINED) complete(keys[*index], status, wanted);
    return code;
}
int MPI_Waitsome(int count, MPI_Request* requests, int* done, int* indices, MPI_Status* wanted) {
    const int code = MPI_Waitany(count, requests, indices, wanted == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : wanted);
    *done = *indices == MPI_UNDEFINED ? MPI_UNDEFINED : 1;
    return code;
}
int MPI_Send_init(In b, int n, Type t, int to, int tag, MPI_Comm c, MPI_Request* request) {
    const int code = PMPI_Send_init(b, n, t, to, tag, c, request); persistent[*request] = {c, true, to, tag, bytes(n, t)}; return code;
}
int MPI_Recv_init(void* b, int n, Type t, int from, int tag, MPI_Comm c, MPI_Request* request) {
    const int code = PMPI_Recv_init(b, n, t, from, tag, c, request); persistent[*request] = {c, false}; return code;
}
int MPI_Start(MPI_Request* request) {
    InMpi in; const Persistent plan = persistent.at(*request); const int code = PMPI_Start(request);
    persistent[*request] = plan;  // OpenMPI may hand back another request.
    if (plan.sends) stamp(plan.comm, plan.peer, plan.tag, plan.size); else pending[*request] = {plan.comm};
    receives_open += !plan.sends;
    return code;
}
int MPI_Startall(int count, MPI_Request* requests) {
    for (int at = 0; at < count; ++at) MPI_Start(requests + at);
    return MPI_SUCCESS;
}
// A test that succeeds moves the clock to the arrival, so polling is charged like waiting.
int MPI_Test(MPI_Request* request, int* done, MPI_Status* wanted) {
    InMpi in; const MPI_Request key = *request; MPI_Status status;
    const int code = PMPI_Test(request, done, &status);
    if (*done) complete(key, status, wanted);
    return code;
}

// Ranks find themselves on machines of `ranks_a_machine`.
int MPI_Comm_split_type(MPI_Comm c, int, int key, MPI_Info, MPI_Comm* made) {
    InMpi in; return PMPI_Comm_split(c, world_rank / ranks_a_machine, key, made);
}
FREE(Comm_dup, (MPI_Comm c, MPI_Comm* made), (c, made))
FREE(Comm_split, (MPI_Comm c, int colour, int key, MPI_Comm* made), (c, colour, key, made))
FREE(Comm_free, (MPI_Comm* c), (c))
FREE(Probe, (int from, int tag, MPI_Comm c, MPI_Status* s), (from, tag, c, s))
FREE(Iprobe, (int from, int tag, MPI_Comm c, int* flag, MPI_Status* s), (from, tag, c, flag, s))
FREE(Request_get_status, (MPI_Request r, int* flag, MPI_Status* s), (r, flag, s))
FREE(Win_allocate_shared, (MPI_Aint n, int unit, MPI_Info i, MPI_Comm c, void* b, MPI_Win* w), (n, unit, i, c, b, w))
FREE(Win_free, (MPI_Win* w), (w))
FREE(File_open, (MPI_Comm c, const char* name, int mode, MPI_Info i, MPI_File* f), (c, name, mode, i, f))
FREE(File_close, (MPI_File* f), (f))
FREE(File_sync, (MPI_File f), (f))
FREE(File_set_size, (MPI_File f, MPI_Offset n), (f, n))
FREE(File_set_view, (MPI_File f, MPI_Offset at, Type t, Type u, const char* r, MPI_Info i), (f, at, t, u, r, i))
int MPI_File_write_at_all(MPI_File f, MPI_Offset at, In b, int n, Type t, MPI_Status* s) {
    InMpi in; now += bytes(n, t) / file_rate; return PMPI_File_write_at_all(f, at, b, n, t, s);
}
int MPI_File_read_at_all(MPI_File f, MPI_Offset at, void* b, int n, Type t, MPI_Status* s) {
    InMpi in; now += bytes(n, t) / file_rate; return PMPI_File_read_at_all(f, at, b, n, t, s);
}

REFUSED(Testall, (int, MPI_Request*, int*, MPI_Status*))
REFUSED(Testany, (int, MPI_Request*, int*, int*, MPI_Status*))
REFUSED(Testsome, (int, MPI_Request*, int*, int*, MPI_Status*))
REFUSED(Ssend, (In, int, Type, int, int, MPI_Comm))
REFUSED(Sendrecv_replace, (void*, int, Type, int, int, int, int, MPI_Comm, MPI_Status*))
REFUSED(Win_fence, (int, MPI_Win))
REFUSED(Win_create, (void*, MPI_Aint, int, MPI_Info, MPI_Comm, MPI_Win*))
REFUSED(Dist_graph_create_adjacent, (MPI_Comm, int, Counts, Counts, int, Counts, Counts, MPI_Info, int, MPI_Comm*))

}
// clang-format on
