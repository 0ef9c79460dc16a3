// The cluster that cluster_clock.cpp simulates; only that file includes this one.
//
// Each rank keeps a clock that advances by its own processor time outside MPI. A message carries
// its arrival time and a collective starts when its last rank does, so imbalance and serial phases
// count. Transfers follow the model below. Start-up is free, and non-blocking transfers queue but
// overlap perfectly with computing. Ranks evict each other's caches here, which errs the other way.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <memory>
#include <unordered_map>
#include <vector>

namespace cluster_model {

constexpr int ranks_a_machine = 16;
constexpr double near_latency = 0.5e-6, far_latency = 2e-6, message_overhead = 0.3e-6;
constexpr double memory_rate = 5e9, machine_rate = 12.5e9;  // Bytes a second; the latter is shared.
constexpr double file_rate = 1e9;                           // For each rank.
constexpr int stamp_tag = 1 << 20;

// This rank's clock, and when its outgoing link, incoming link and collectives are next free.
double now, link_free, inlet_free, collective_free;
// The processor time at which MPI last returned, and what it costs to read that time.
double left_mpi, reading_cost;
double computed, collectives, messages, bytes_sent;
double exchanges;  // Rounds of messages.
int receives_open;
int world_rank, world_size;

double processor_time() {
    timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

// Lives through each MPI call, so that the clock gets the processor time between calls alone.
struct InMpi {
    InMpi() {
        const double spent = std::max(0.0, processor_time() - left_mpi - reading_cost);
        now += spent;
        computed += spent;
    }
    ~InMpi() { left_mpi = processor_time(); }
};

int size_of(MPI_Comm comm) {
    int size;
    PMPI_Comm_size(comm, &size);
    return size;
}
double bytes(double count, MPI_Datatype type) {
    int size;
    PMPI_Type_size(type, &size);
    return count * size;
}

bool is_far(MPI_Comm comm, int peer) {
    if (world_size <= ranks_a_machine) return false;
    MPI_Group group, world;
    int in_world;
    PMPI_Comm_group(comm, &group);
    PMPI_Comm_group(MPI_COMM_WORLD, &world);
    PMPI_Group_translate_ranks(group, 1, &peer, world, &in_world);
    PMPI_Group_free(&group);
    PMPI_Group_free(&world);
    return in_world / ranks_a_machine != world_rank / ranks_a_machine;
}
bool spans_machines(MPI_Comm comm) {
    return is_far(comm, 0) || is_far(comm, size_of(comm) - 1);
}

double rate(MPI_Comm comm, int peer) {
    return is_far(comm, peer) ? machine_rate / ranks_a_machine : memory_rate;
}

double transfer(MPI_Comm comm, int peer, double size) {
    ++messages;
    bytes_sent += size;
    return message_overhead + size / rate(comm, peer);
}

// A good library's collective: a tree of latencies, and `passes` times `size` through each level.
double tree(MPI_Comm comm, double size, double passes) {
    if (size_of(comm) == 1) return 0;
    const bool far = spans_machines(comm);
    bytes_sent += size;
    return passes * (std::log2(size_of(comm)) * (far ? far_latency : near_latency) +
                     size / memory_rate + (far ? size / machine_rate : 0));
}

double to_each(MPI_Comm comm, const int* counts, int each, MPI_Datatype type) {
    double cost = tree(comm, 0, 1);
    for (int peer = 0; peer < size_of(comm) && size_of(comm) > 1; ++peer)
        if (const int count = counts ? counts[peer] : each)
            cost += transfer(comm, peer, bytes(count, type));
    return cost;
}

double at_root(MPI_Comm comm, int root, const int* counts, int each, MPI_Datatype type) {
    int rank;
    PMPI_Comm_rank(comm, &rank);
    return rank == root ? to_each(comm, counts, each, type) : tree(comm, 0, 1);
}

double total(MPI_Comm comm, const int* counts, MPI_Datatype type) {
    double sum = 0;
    for (int peer = 0; peer < size_of(comm); ++peer) sum += bytes(counts[peer], type);
    return sum;
}

void meet(MPI_Comm comm, double cost) {
    ++collectives;
    PMPI_Allreduce(MPI_IN_PLACE, &now, 1, MPI_DOUBLE, MPI_MAX, comm);
    now += cost;
}

struct Pending {
    MPI_Comm receives_on = MPI_COMM_NULL;
    MPI_Request meeting = MPI_REQUEST_NULL;
    std::unique_ptr<double> start;
    double cost = 0;
};
std::unordered_map<MPI_Request, Pending> pending;

struct Persistent {
    MPI_Comm comm;
    bool sends;
    int peer, tag;
    double size;
};
std::unordered_map<MPI_Request, Persistent> persistent;

int refuse(const char* what) {
    std::fprintf(stderr, "cluster_clock does not model %s; add it there\n", what);
    return PMPI_Abort(MPI_COMM_WORLD, 1);
}

void meet_later(MPI_Comm comm, double cost, MPI_Request request) {
    ++collectives;
    if (size_of(comm) == 1) return;
    Pending& entry = pending[request] = {.start = std::make_unique<double>(now), .cost = cost};
    PMPI_Iallreduce(MPI_IN_PLACE, entry.start.get(), 1, MPI_DOUBLE, MPI_MAX, comm, &entry.meeting);
}

// Sends a message's time of arrival after it, under another tag.
void stamp(MPI_Comm comm, int peer, int tag, double size) {
    if (peer == MPI_PROC_NULL) return;
    link_free = std::max(link_free, now) + transfer(comm, peer, size);
    now += message_overhead;
    const double arrival = link_free + (is_far(comm, peer) ? far_latency : near_latency);
    PMPI_Send(&arrival, 1, MPI_DOUBLE, peer, tag + stamp_tag, comm);
}

void arrive(MPI_Comm comm, const MPI_Status& status) {
    if (status.MPI_SOURCE == MPI_PROC_NULL) return;
    double arrival;
    PMPI_Recv(&arrival, 1, MPI_DOUBLE, status.MPI_SOURCE, status.MPI_TAG + stamp_tag, comm,
              MPI_STATUS_IGNORE);
    int size;
    PMPI_Get_count(&status, MPI_BYTE, &size);
    inlet_free = std::max(arrival, inlet_free + size / rate(comm, status.MPI_SOURCE));
    now = std::max(now, inlet_free) + message_overhead;
}

void complete(MPI_Request request, const MPI_Status& status, MPI_Status* wanted) {
    if (wanted != MPI_STATUS_IGNORE) *wanted = status;
    auto found = pending.extract(request);
    if (!found) return;
    Pending& entry = found.mapped();
    if (!entry.start) exchanges += --receives_open == 0;
    if (!entry.start) return arrive(entry.receives_on, status);
    PMPI_Wait(&entry.meeting, MPI_STATUS_IGNORE);
    collective_free = std::max(collective_free, *entry.start) + entry.cost;
    now = std::max(now, collective_free);
}

int started(int code) {
    PMPI_Comm_rank(MPI_COMM_WORLD, &world_rank);
    world_size = size_of(MPI_COMM_WORLD);
    std::vector<double> costs(1001);
    for (double& cost : costs) {
        const double first = processor_time();
        cost = processor_time() - first;
    }
    std::ranges::sort(costs);
    reading_cost = costs[500];
    left_mpi = processor_time();
    return code;
}

}  // namespace cluster_model
