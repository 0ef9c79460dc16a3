#include "ucmf/exchange/exchange.hpp"

#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

std::span<float> rows_of(View matrix, std::span<const Index> offsets, int rank) {
    return matrix.slice(offsets[rank], offsets[rank + 1] - offsets[rank]).storage();
}

}  // namespace

void Exchange::fetch(const Route& route, View working) {
    kernels::gather_rows(working, route.exports.items, outbox(route, working.columns));
    start_fetch(route, working);
    finish_fetch();
}

void Exchange::start_fetch(const Route& route, View working) {
    transfer(outbox(route, working.columns), route.exports.offsets, working, route.ghost_offsets);
}

void Exchange::start_give_back(const Route& route, View gradient) {
    transfer(gradient, route.ghost_offsets, outbox(route, gradient.columns), route.exports.offsets);
}

void Exchange::finish_give_back(const Route& route, View gradient) {
    transfers_.wait();
    kernels::add_to_rows(outbox(route, gradient.columns), route.exports.items, gradient);
}

// Each rank starts with its neighbour, so that they do not all send to the same one at once.
void Exchange::transfer(View sent, std::span<const Index> sent_offsets, View received,
                        std::span<const Index> received_offsets) {
    for (int distance = 1; distance < ranks_; ++distance) {
        const int from = (rank_ + ranks_ - distance) % ranks_;
        transfers_.receive(rows_of(received, received_offsets, from), from);
    }
    for (int distance = 1; distance < ranks_; ++distance) {
        const int to = (rank_ + distance) % ranks_;
        transfers_.send(rows_of(sent, sent_offsets, to), to);
    }
    transfers_.advance();
}

}  // namespace ucmf
