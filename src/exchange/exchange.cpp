#include "ucmf/exchange/exchange.hpp"

#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

std::span<float> rows_of(View matrix, std::span<const Index> offsets, int rank) {
    return matrix.slice(offsets[rank], offsets[rank + 1] - offsets[rank]).storage();
}

}  // namespace

Index Exchange::fetch(const Route& route, View working) {
    for (int rank = 0; rank < ranks_; ++rank)
        transfers_.receive(rows_of(working, route.ghost_offsets, rank), rank);
    exported_.reshape(std::ssize(route.exports.items), working.columns);
    kernels::gather_rows(working, route.exports.items, exported_);
    for (int rank = 0; rank < ranks_; ++rank)
        transfers_.send(rows_of(exported_, route.exports.offsets, rank), rank);
    transfers_.wait();
    return exported_.view().bytes();
}

Index Exchange::give_back(const Route& route, View gradient) {
    exported_.reshape(std::ssize(route.exports.items), gradient.columns);
    for (int rank = 0; rank < ranks_; ++rank)
        transfers_.receive(rows_of(exported_, route.exports.offsets, rank), rank);
    for (int rank = 0; rank < ranks_; ++rank)
        transfers_.send(rows_of(gradient, route.ghost_offsets, rank), rank);
    transfers_.wait();
    kernels::add_to_rows(exported_, route.exports.items, gradient);
    return gradient.slice(route.own_rows(), route.rows() - route.own_rows()).bytes();
}

}  // namespace ucmf
