// The collectives that the program needs, over spans and vectors. Every function that
// communicates is collective. Large transfers go in pieces, since MPI counts are int.
// MPI's default error handler ends the job, so return codes need no checks. Every call is entered
// in the ledger, with the bytes that this rank hands over for the others.
#pragma once

#include <mpi.h>

#include <type_traits>

#include "ucmf/core/types.hpp"

namespace ucmf {

enum class Reduce { sum, min, max, bit_or };

/// Items grouped by the rank that they go to or came from.
template <class T>
struct ByRank {
    std::vector<T> items;
    std::vector<Index> offsets;  ///< Rank r has items [offsets[r], offsets[r + 1]).

    Index count(int rank) const { return offsets[rank + 1] - offsets[rank]; }
    std::span<const T> of(int rank) const {
        return std::span(items).subspan(offsets[rank], count(rank));
    }

    /// Groups `source` by `rank_of(item)`, keeping the order within each rank.
    template <class RankOf>
    void group(std::span<const T> source, int ranks, RankOf rank_of) {
        offsets.assign(ranks + 2, 0);
        for (const T& item : source) ++offsets[rank_of(item) + 2];
        for (int rank = 0; rank < ranks; ++rank) offsets[rank + 2] += offsets[rank + 1];
        items.resize(source.size());
        for (const T& item : source) items[offsets[rank_of(item) + 1]++] = item;
        offsets.pop_back();
    }
};

template <class T>
MPI_Datatype mpi_type() {
    if constexpr (std::is_same_v<T, float>) return MPI_FLOAT;
    if constexpr (std::is_same_v<T, double>) return MPI_DOUBLE;
    if constexpr (std::is_same_v<T, std::uint16_t>) return MPI_UINT16_T;
    if constexpr (std::is_same_v<T, std::int32_t>) return MPI_INT32_T;
    if constexpr (std::is_same_v<T, std::int64_t>) return MPI_INT64_T;
    if constexpr (std::is_same_v<T, std::uint64_t>) return MPI_UINT64_T;
}

class Team;

class Communicator {
public:
    explicit Communicator(MPI_Comm parent);
    /// Splits `parent` into groups: this one has the ranks that pass the same `colour` (0 or more),
    /// in their order.
    Communicator(const Communicator& parent, int colour);
    Communicator(Communicator&&) = delete;
    ~Communicator();

    /// This process alone.
    static Communicator self() { return Communicator(MPI_COMM_SELF); }
    /// The ranks that are on this rank's machine.
    Communicator machine() const { return {*this, SameMachine()}; }
    /// Those of them that this rank shares memory with. The first call forms the teams.
    const Team& team() const;

    int rank() const { return rank_; }
    int size() const { return size_; }
    bool is_root() const { return rank_ == 0; }
    MPI_Comm handle() const { return handle_; }

    void barrier() const;
    /// A barrier that gives up. After that, the communicator is fit for nothing else.
    bool all_arrive_soon() const;
    /// If `work` throws on any rank, every rank throws the lowest such rank's failure as an Error.
    /// `work` must not communicate: a rank that failed early would leave the others waiting.
    void together(const std::function<void()>& work) const;
    /// Runs `work` on rank 0 alone, and fails together.
    void on_root(const std::function<void()>& work) const;

    template <class T>
    void reduce_each(std::span<T> values, Reduce operation = Reduce::sum) const {
        reduce_raw(values.data(), std::ssize(values), sizeof(T), mpi_type<T>(), operation);
    }
    template <class T>
    T reduce(T value, Reduce operation) const {
        reduce_each(std::span(&value, 1), operation);
        return value;
    }
    template <class T>
    T sum(T value) const {
        return reduce(value, Reduce::sum);
    }
    bool any(bool value) const { return reduce<std::int32_t>(value, Reduce::max) != 0; }

    template <class T>
    void broadcast_value(T& value, int root = 0) const {
        static_assert(std::is_trivially_copyable_v<T>);
        broadcast_raw(std::as_writable_bytes(std::span(&value, 1)), root);
    }
    /// For a vector or string, which is resized to the root's length.
    template <class Container>
    void broadcast(Container& values, int root = 0) const {
        Index count = std::ssize(values);
        broadcast_value(count, root);
        values.resize(count);
        broadcast_raw(std::as_writable_bytes(std::span(values)), root);
    }
    void broadcast(std::vector<std::string>& texts, int root = 0) const;

    /// Every rank's value, in rank order.
    template <class T>
    std::vector<T> all_gather(const T& value) const {
        std::vector<T> all;
        all_gather(value, all);
        return all;
    }
    template <class T>
    void all_gather(const T& value, std::vector<T>& all) const {
        all.resize(size_);
        all_gather_raw(&value, all.data(), sizeof(T));
    }
    /// The sum of `value` over the lower ranks.
    Index sum_before(Index value) const { return starts_of(value)[rank_]; }
    /// That sum for every rank, and then the total.
    std::vector<Index> starts_of(Index value) const;
    /// Every rank's values joined in rank order on rank 0; empty elsewhere.
    template <class T>
    std::vector<T> gather(std::span<const T> values) const {
        std::vector<Index> offsets(size_ + 1, std::ssize(values));
        offsets[0] = 0;
        ByRank<T> received;
        send_grouped(values, offsets, received);
        return std::move(received.items);
    }
    /// Every rank's values joined in rank order, on every rank.
    template <class T>
    std::vector<T> join(std::span<const T> values) const {
        std::vector<T> all = gather(values);
        broadcast(all);
        return all;
    }
    /// The reverse of `gather`: rank r gets rank 0's values from `firsts[r]` up to the next.
    template <class T>
    std::vector<T> scatter(std::vector<T> values, std::vector<Index> firsts) const {
        if (!is_root()) firsts.assign(size_ + 1, 0);
        ByRank<T> received;
        all_to_all({std::move(values), std::move(firsts)}, received);
        return std::move(received.items);
    }
    /// Sends each group to its rank. Reuses the memory of `received`.
    template <class T>
    void all_to_all(const ByRank<T>& sent, ByRank<T>& received) const {
        send_grouped(std::span(sent.items), sent.offsets, received);
    }

private:
    friend class Transfers;

    struct SameMachine {};
    Communicator(const Communicator& parent, SameMachine);

    template <class T>
    void send_grouped(std::span<const T> items, std::span<const Index> offsets,
                      ByRank<T>& received) const {
        static_assert(std::is_trivially_copyable_v<T>);
        exchange_offsets(offsets, received.offsets);
        received.items.resize(received.offsets.back());
        all_to_all_raw(std::as_bytes(items), offsets,
                       std::as_writable_bytes(std::span(received.items)), received.offsets,
                       sizeof(T));
    }
    void send_grouped(std::span<const std::string> texts, std::span<const Index> offsets,
                      ByRank<std::string>& received) const;
    void reduce_raw(void* values, Index count, Index item_bytes, MPI_Datatype type,
                    Reduce operation) const;
    void broadcast_raw(std::span<std::byte> bytes, int root) const;
    void all_gather_raw(const void* value, void* all, int bytes) const;
    void exchange_offsets(std::span<const Index> sent, std::vector<Index>& received) const;
    void all_to_all_raw(std::span<const std::byte> sent, std::span<const Index> sent_offsets,
                        std::span<std::byte> received, std::span<const Index> received_offsets,
                        Index item_bytes) const;

    MPI_Comm handle_ = MPI_COMM_NULL;
    int rank_ = 0;
    int size_ = 1;
    mutable std::unique_ptr<Team> team_;
    mutable std::vector<Index> counts_;
    mutable std::vector<MPI_Request> requests_;
};

/// Transfers in flight, so that computing can go on meanwhile. Buffers must outlive `wait`, or
/// else this object: declare them before it.
class Transfers {
public:
    explicit Transfers(const Communicator& comm) : comm_(comm) {}
    Transfers(Transfers&&) = delete;
    /// Only a failure leaves transfers open. They get a moment to end, and receipts are then
    /// cancelled. MPI cannot take back a sum or a message that has left, so if one of those still
    /// waits, this rank makes no more progress in MPI, and aborts the job once it has said why.
    ~Transfers();

    /// An empty message costs nothing and needs no match on the other side.
    void send(std::span<const float> values, int to);
    void receive(std::span<float> values, int from);
    /// Collective. Starts a sum over all ranks, in place.
    void sum(std::span<float> values);
    /// Lets the library answer what has come, without which most leave large messages waiting.
    void advance();
    void wait();
    /// Whether any rank has sent something that is yet to be received.
    bool has_mail() const;

private:
    const Communicator& comm_;
    std::vector<MPI_Request> requests_;
    std::vector<std::size_t> receipts_;  // Places in `requests_`.
};

}  // namespace ucmf
