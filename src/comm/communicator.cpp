#include "ucmf/comm/communicator.hpp"

#include <thread>

#include "ucmf/comm/ledger.hpp"
#include "ucmf/comm/team.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/core/stopwatch.hpp"

namespace ucmf {
namespace {

constexpr Index largest_message_bytes = Index{1} << 30;
// OpenMPI takes fresh scratch pages for each large reduction, which makes it ten times slower.
constexpr Index largest_reduction_bytes = Index{1} << 20;

enum Tag { all_to_all_tag, transfer_tag };

// Enters a call in the ledger, with its own lifetime as the time spent inside MPI.
class Call {
public:
    enum class Waits { no, for_others };

    explicit Call(Waits waits = Waits::no, Index bytes = 0, double Cost::*kind = &Cost::other_bytes)
        : cost_{.rounds = waits == Waits::no ? 0.0 : 1.0} {
        cost_.*kind = static_cast<double>(bytes);
    }
    Call(Call&&) = delete;
    ~Call() {
        cost_.waiting_seconds = watch_.seconds();
        ledger().enter(cost_);
    }

private:
    Cost cost_;
    Stopwatch watch_;
};

template <class Visit>
void in_pieces(Index count, Index piece, Visit visit) {
    for (Index first = 0; first < count; first += piece)
        visit(first, static_cast<int>(std::min(piece, count - first)));
}

void start_send(std::span<const std::byte> bytes, int to, Tag tag, MPI_Comm comm,
                std::vector<MPI_Request>& requests) {
    in_pieces(std::ssize(bytes), largest_message_bytes, [&](Index first, int count) {
        MPI_Isend(&bytes[first], count, MPI_BYTE, to, tag, comm, &requests.emplace_back());
    });
}

void start_receive(std::span<std::byte> bytes, int from, Tag tag, MPI_Comm comm,
                   std::vector<MPI_Request>& requests) {
    in_pieces(std::ssize(bytes), largest_message_bytes, [&](Index first, int count) {
        MPI_Irecv(&bytes[first], count, MPI_BYTE, from, tag, comm, &requests.emplace_back());
    });
}

void wait_for(std::vector<MPI_Request>& requests) {
    for (MPI_Request& request : requests) MPI_Wait(&request, MPI_STATUS_IGNORE);
    requests.clear();
}

// Set once MPI holds a request whose buffer is gone. Any further progress could touch that.
bool is_stranded = false;

bool end_within(double seconds, std::span<MPI_Request> requests) {
    for (const Stopwatch watch; !is_stranded && watch.seconds() < seconds;) {
        const bool all_ended = std::ranges::all_of(requests, [](MPI_Request& request) {
            int ended = 0;
            MPI_Test(&request, &ended, MPI_STATUS_IGNORE);
            return ended != 0;
        });
        if (all_ended) return true;
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return false;
}

std::vector<Index> lengths_of(std::span<const std::string> texts) {
    return mapped(texts, [](const std::string& text) { return std::ssize(text); });
}

std::vector<char> end_to_end(std::span<const std::string> texts) {
    std::vector<char> joined;
    for (const std::string& text : texts) joined.insert(joined.end(), text.begin(), text.end());
    return joined;
}

std::vector<std::string> cut_apart(std::span<const char> joined, std::span<const Index> lengths) {
    auto next = joined.begin();
    return mapped(lengths, [&](Index length) {
        next += length;
        return std::string(next - length, next);
    });
}

MPI_Op mpi_operation(Reduce operation) {
    if (operation == Reduce::sum) return MPI_SUM;
    if (operation == Reduce::min) return MPI_MIN;
    return operation == Reduce::max ? MPI_MAX : MPI_BOR;
}

}  // namespace

Communicator::Communicator(MPI_Comm parent) {
    MPI_Comm_dup(parent, &handle_);
    MPI_Comm_rank(handle_, &rank_);
    MPI_Comm_size(handle_, &size_);
}

Communicator::Communicator(const Communicator& parent, int colour) {
    MPI_Comm_split(parent.handle_, colour, parent.rank_, &handle_);
    MPI_Comm_rank(handle_, &rank_);
    MPI_Comm_size(handle_, &size_);
}

Communicator::Communicator(const Communicator& parent, SameMachine) {
    MPI_Comm_split_type(parent.handle_, MPI_COMM_TYPE_SHARED, parent.rank_, MPI_INFO_NULL,
                        &handle_);
    MPI_Comm_rank(handle_, &rank_);
    MPI_Comm_size(handle_, &size_);
}

Communicator::~Communicator() {
    MPI_Comm_free(&handle_);
}

const Team& Communicator::team() const {
    if (!team_) team_ = std::make_unique<Team>(*this);
    return *team_;
}

void Communicator::barrier() const {
    if (size_ == 1) return;
    const Call call(Call::Waits::for_others);
    MPI_Barrier(handle_);
}

bool Communicator::all_arrive_soon() const {
    constexpr double seconds_to_wait = 5;
    if (is_stranded) return false;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(handle_, &request);
    return end_within(seconds_to_wait, std::span(&request, 1));
}

void Communicator::together(const std::function<void()>& work) const {
    ExitCode code = ExitCode::done;
    std::string message;
    try {
        work();
    } catch (const std::exception& failure) {
        const Error error = as_error(failure);
        code = error.code();
        message = error.what();
    }
    const int culprit = reduce(code == ExitCode::done ? size_ : rank_, Reduce::min);
    if (culprit == size_) return;
    broadcast_value(code, culprit);
    broadcast(message, culprit);
    throw Error(code, message);
}

void Communicator::on_root(const std::function<void()>& work) const {
    together([&] {
        if (is_root()) work();
    });
}

std::vector<Index> Communicator::starts_of(Index value) const {
    std::vector<Index> starts{0};
    for (const Index count : all_gather(value)) starts.push_back(starts.back() + count);
    return starts;
}

void Communicator::broadcast(std::vector<std::string>& texts, int root) const {
    std::vector<Index> lengths = lengths_of(texts);
    std::vector<char> joined = end_to_end(texts);
    broadcast(lengths, root);
    broadcast(joined, root);
    texts = cut_apart(joined, lengths);
}

void Communicator::send_grouped(std::span<const std::string> texts, std::span<const Index> offsets,
                                ByRank<std::string>& received) const {
    const ByRank<Index> own_lengths{lengths_of(texts), {offsets.begin(), offsets.end()}};
    ByRank<char> own_bytes{end_to_end(texts), {0}};
    for (int rank = 0; rank < size_; ++rank)
        own_bytes.offsets.push_back(own_bytes.offsets.back() + summed(own_lengths.of(rank)));
    ByRank<Index> lengths;
    ByRank<char> bytes;
    all_to_all(own_lengths, lengths);
    all_to_all(own_bytes, bytes);
    received = {cut_apart(bytes.items, lengths.items), std::move(lengths.offsets)};
}

void Communicator::reduce_raw(void* values, Index count, Index item_bytes, MPI_Datatype type,
                              Reduce operation) const {
    if (size_ == 1) return;
    const Call call(Call::Waits::for_others, count * item_bytes,
                    type == MPI_FLOAT ? &Cost::gradient_bytes : &Cost::other_bytes);
    in_pieces(count, largest_reduction_bytes / item_bytes, [&](Index first, int items) {
        MPI_Allreduce(MPI_IN_PLACE, static_cast<std::byte*>(values) + first * item_bytes, items,
                      type, mpi_operation(operation), handle_);
    });
}

void Communicator::broadcast_raw(std::span<std::byte> bytes, int root) const {
    if (size_ == 1) return;
    const Call call(Call::Waits::for_others, rank_ == root ? std::ssize(bytes) : 0);
    in_pieces(std::ssize(bytes), largest_message_bytes, [&](Index first, int count) {
        MPI_Bcast(&bytes[first], count, MPI_BYTE, root, handle_);
    });
}

void Communicator::all_gather_raw(const void* value, void* all, int bytes) const {
    const Call call = size_ == 1 ? Call() : Call(Call::Waits::for_others, bytes);
    MPI_Allgather(value, bytes, MPI_BYTE, all, bytes, MPI_BYTE, handle_);
}

void Communicator::exchange_offsets(std::span<const Index> sent,
                                    std::vector<Index>& received) const {
    if (size_ == 1) return received.assign(sent.begin(), sent.end());
    const Call call(Call::Waits::for_others, (size_ - 1) * Index{sizeof(Index)});
    counts_.resize(size_);
    for (int to = 0; to < size_; ++to) counts_[to] = sent[to + 1] - sent[to];
    received.assign(size_ + 1, 0);
    MPI_Alltoall(counts_.data(), 1, MPI_INT64_T, &received[1], 1, MPI_INT64_T, handle_);
    std::partial_sum(received.begin(), received.end(), received.begin());
}

// MPI_Alltoallv with 64-bit offsets, and no message between ranks that have nothing to say.
void Communicator::all_to_all_raw(std::span<const std::byte> sent,
                                  std::span<const Index> sent_offsets,
                                  std::span<std::byte> received,
                                  std::span<const Index> received_offsets, Index item_bytes) const {
    const auto part = [item_bytes](auto bytes, std::span<const Index> offsets, int peer) {
        return bytes.subspan(offsets[peer] * item_bytes,
                             (offsets[peer + 1] - offsets[peer]) * item_bytes);
    };
    std::ranges::copy(part(sent, sent_offsets, rank_),
                      part(received, received_offsets, rank_).begin());
    if (size_ == 1) return;
    const Index leaving =
        sent_offsets.back() * item_bytes - std::ssize(part(sent, sent_offsets, rank_));
    const Call call(Call::Waits::for_others, leaving);
    for (int distance = 1; distance < size_; ++distance) {
        const int from = (rank_ + size_ - distance) % size_;
        const int to = (rank_ + distance) % size_;
        start_receive(part(received, received_offsets, from), from, all_to_all_tag, handle_,
                      requests_);
        start_send(part(sent, sent_offsets, to), to, all_to_all_tag, handle_, requests_);
    }
    wait_for(requests_);
}

Transfers::~Transfers() {
    constexpr double seconds_of_grace = 1;
    if (requests_.empty() || is_stranded || end_within(seconds_of_grace, requests_)) return;
    for (const std::size_t at : receipts_)
        if (requests_[at] != MPI_REQUEST_NULL) MPI_Cancel(&requests_[at]);
    is_stranded = !end_within(seconds_of_grace, requests_);
}

void Transfers::send(std::span<const float> values, int to) {
    if (values.empty()) return;
    const Call call(Call::Waits::no, std::ssize(std::as_bytes(values)), &Cost::row_bytes);
    start_send(std::as_bytes(values), to, transfer_tag, comm_.handle_, requests_);
}

void Transfers::receive(std::span<float> values, int from) {
    if (values.empty()) return;
    const Call call;
    const std::size_t first = requests_.size();
    start_receive(std::as_writable_bytes(values), from, transfer_tag, comm_.handle_, requests_);
    for (std::size_t at = first; at < requests_.size(); ++at) receipts_.push_back(at);
}

void Transfers::sum(std::span<float> values) {
    if (comm_.size_ == 1) return;
    const Call call(Call::Waits::no, std::ssize(std::as_bytes(values)), &Cost::gradient_bytes);
    in_pieces(std::ssize(values), largest_message_bytes / 4, [&](Index first, int count) {
        MPI_Iallreduce(MPI_IN_PLACE, &values[first], count, MPI_FLOAT, MPI_SUM, comm_.handle_,
                       &requests_.emplace_back());
    });
}

void Transfers::advance() {
    if (requests_.empty()) return;
    const Call call;
    int done = 0;
    MPI_Request_get_status(requests_.back(), &done, MPI_STATUS_IGNORE);
}

void Transfers::wait() {
    if (requests_.empty()) return;
    const Call call(Call::Waits::for_others);
    wait_for(requests_);
    receipts_.clear();
}

bool Transfers::has_mail() const {
    int found = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, transfer_tag, comm_.handle_, &found, MPI_STATUS_IGNORE);
    return found != 0;
}

}  // namespace ucmf
