#include "ucmf/exchange/node_order.hpp"

#include "ucmf/core/pulse.hpp"

namespace ucmf {
namespace {

constexpr Index block_values_a_rank = 1 << 18;

Index block_count(const Communicator& comm, Index rows, Index width) {
    return divide_up(rows, comm.size() * divide_up(block_values_a_rank, width));
}

// How many of the shard's rows come before `node` in the input's order.
Index rows_before(const Shard& shard, Index node) {
    return std::ranges::lower_bound(shard.nodes, node) - shard.nodes.begin();
}

}  // namespace

template <class T>
void write_by_node(h5::Writer& file, const Shard& shard, const std::string& dataset, Index columns,
                   const std::function<void(Range, std::span<T>)>& produce) {
    const Communicator& comm = file.comm();
    const Index width = std::max<Index>(columns, 1);
    file.create<T>(dataset, shard.info.nodes, columns);
    const bool in_place = comm.size() == 1 || shard.ownership.is_consecutive();
    ByRank<T> sent;
    ByRank<T> received;
    std::vector<T> ordered;
    const Index blocks = block_count(comm, shard.info.nodes, width);
    for (Index index = 0; index < blocks; ++index) {
        pulse(index, blocks);
        const Range block = Range{0, shard.info.nodes}.share(index, blocks);
        const Range rows =
            in_place ? Range{0, shard.rows()}.share(index, blocks)
                     : Range{rows_before(shard, block.first), rows_before(shard, block.last)};
        sent.items.resize(rows.size() * width);
        produce(rows, sent.items);
        if (in_place) {
            file.write_rows<T>(dataset, shard.ownership.slots_of(comm.rank()).first + rows.first,
                               sent.items);
            continue;
        }
        sent.offsets.assign(1, 0);
        for (int writer = 0; writer < comm.size(); ++writer) {
            const Index end = rows_before(shard, block.share(writer, comm.size()).last);
            sent.offsets.push_back((end - rows.first) * width);
        }
        comm.all_to_all(sent, received);

        // Each owner's rows arrive in order, so the ownership alone says how to merge them.
        const Range mine = block.share(comm.rank(), comm.size());
        ordered.clear();
        for (auto node = static_cast<NodeId>(mine.first); node < mine.last; ++node) {
            Index& next = received.offsets[shard.ownership.owner(node)];
            const auto row = received.items.begin() + next;
            ordered.insert(ordered.end(), row, row + width);
            next += width;
        }
        file.write_rows<T>(dataset, mine.first, ordered);
    }
}

template void write_by_node(h5::Writer&, const Shard&, const std::string&, Index,
                            const std::function<void(Range, std::span<float>)>&);
template void write_by_node(h5::Writer&, const Shard&, const std::string&, Index,
                            const std::function<void(Range, std::span<std::int32_t>)>&);
template void write_by_node(h5::Writer&, const Shard&, const std::string&, Index,
                            const std::function<void(Range, std::span<std::uint8_t>)>&);

void write_by_node(h5::Writer& file, const Shard& shard, const std::string& dataset,
                   ConstView matrix) {
    write_by_node<float>(file, shard, dataset, matrix.columns,
                         [&](Range rows, std::span<float> out) {
                             pack(matrix.slice(rows.first, rows.size()), out);
                         });
}

void read_by_node(const Communicator& comm, const h5::Reader& file, const Shard& shard,
                  const std::string& dataset, View matrix, std::span<const NodeId> node_of_row) {
    const Index stored_rows = node_of_row.empty() ? shard.info.nodes : std::ssize(node_of_row);
    const Index width = matrix.columns;
    comm.together([&] {
        if (width > 1 || file.shape(dataset) != std::vector{stored_rows})
            file.expect_shape(dataset, {stored_rows, width});
    });
    const auto place_of = [&](NodeId row) {
        return shard.ownership.place(node_of_row.empty() ? row : node_of_row[row]);
    };
    const Index blocks = block_count(comm, stored_rows, width);
    for (Index index = 0; index < blocks; ++index) {
        const Range mine =
            Range{0, stored_rows}.share(index, blocks).share(comm.rank(), comm.size());
        std::vector<float> values;
        comm.together([&] { values = file.read<float>(dataset, mine); });
        std::vector<NodeId> wanted;
        for (auto row = static_cast<NodeId>(mine.first); row < mine.last; ++row)
            if (node_of_row.empty() || node_of_row[row] >= 0) wanted.push_back(row);

        ByRank<NodeId> sent_rows;
        sent_rows.group(std::span<const NodeId>(wanted), comm.size(),
                        [&](NodeId row) { return place_of(row).rank; });
        ByRank<float> sent_values;
        for (const Index offset : sent_rows.offsets) sent_values.offsets.push_back(offset * width);
        for (const NodeId row : sent_rows.items) {
            const auto first = values.begin() + (row - mine.first) * width;
            sent_values.items.insert(sent_values.items.end(), first, first + width);
        }
        ByRank<NodeId> rows;
        ByRank<float> received;
        comm.all_to_all(sent_rows, rows);
        comm.all_to_all(sent_values, received);
        for (Index at = 0; at < std::ssize(rows.items); ++at)
            std::copy_n(&received.items[at * width], width, matrix[place_of(rows.items[at]).row]);
    }
}

}  // namespace ucmf
