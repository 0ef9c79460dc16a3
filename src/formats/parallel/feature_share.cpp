#include "ucmf/formats/parallel/feature_share.hpp"

#include <filesystem>

#include "ucmf/core/matrix.hpp"
#include "ucmf/formats/arrays/array.hpp"
#include "ucmf/formats/nodes/cells.hpp"

namespace ucmf::formats {
namespace {

// Collective. Leaves `share` with the rows of this rank's block. Returns each node's, or -1.
std::vector<Index> send_to_blocks(const Communicator& comm, std::span<const Index> first_nodes,
                                  FeatureShare& share) {
    const std::vector<NodeId> nodes =
        comm.scatter(std::move(share.summary.node_of_row), comm.starts_of(share.rows()));
    ByRank<NodeId> rows;
    rows.group(consecutive({0, share.rows()}), comm.size(),
               [&](NodeId row) { return block_holding(first_nodes, nodes[row]); });

    const Index width = share.width();
    ByRank<float> sent{{}, mapped(rows.offsets, [&](Index row) { return row * width; })};
    sent.items.reserve(share.numbers.size());
    for (const NodeId row : rows.items)
        sent.items.insert(sent.items.end(), share.numbers.begin() + row * width,
                          share.numbers.begin() + (row + 1) * width);
    share.numbers = std::vector<float>();
    ByRank<float> numbers;
    comm.all_to_all(std::exchange(sent, {}), numbers);
    share.numbers = std::move(numbers.items);

    ByRank<NodeId> arrived;
    comm.all_to_all({mapped(rows.items, [&](NodeId row) { return nodes[row]; }), rows.offsets},
                    arrived);
    const Index first = first_nodes[comm.rank()];
    std::vector<Index> row_of_node(first_nodes[comm.rank() + 1] - first, -1);
    for (Index row = 0; row < std::ssize(arrived.items); ++row)
        row_of_node[arrived.items[row] - first] = row;
    return row_of_node;
}

}  // namespace

std::optional<FeatureShare> read_array_share(const Communicator& comm,
                                             const InputOptions& options) {
    constexpr Index least_bytes = 1 << 20;
    constexpr Index most_header_bytes = 1 << 12;
    const std::string& path = options.features;
    FeatureShare share;
    const bool is_matrix = goes_well(comm, [&] {
        if (!is_file_on_disk(path) || std::filesystem::file_size(path) < least_bytes ||
            path == options.labels || path == options.split || !options.variables.empty())
            return false;
        const NpyHeader header = parse_npy_header(read_range(path, {0, most_header_bytes}));
        if (header.shape.size() != 2 || header.column_major || std::ranges::min(header.shape) < 2)
            return false;
        const Index width = header.shape[1];
        const Index item_bytes =
            plain_integer(header.type.substr(header.type.size() - 1)).value_or(0);
        const auto file_bytes = static_cast<Index>(std::filesystem::file_size(path));
        if (item_bytes == 0 || header.shape[0] > (file_bytes - header.bytes) / item_bytes / width)
            return false;
        const Range rows = Range{0, header.shape[0]}.share(comm.rank(), comm.size());
        const auto start_of = [&](Index row) { return header.bytes + row * width * item_bytes; };
        share.numbers = Array(header.type, {rows.size(), width}, false,
                              read_range(path, {start_of(rows.first), start_of(rows.last)}))
                            .floats();
        share.summary = {header.shape[0],
                         tabulate(width, [](Index at) { return ColumnElsewhere{.rule = at}; })};
        return all_finite(share.numbers);
    });
    if (!is_matrix) return {};
    share.summary.read_the_rest = [rows = share.summary.rows,
                                   width = share.width()](Reading& reading) {
        const auto zeros = [&](const std::string&) {
            return SparseMatrix{SparseRows::empty(rows), width};
        };
        read_variables({{"array"}, zeros}, reading);
        reading.details.emplace_back("by all ranks");
        return "npy";
    };
    return share;
}

void join_feature_share(const Communicator& comm, FeatureShare share,
                        std::span<const Index> first_nodes, Graph& block) {
    const std::vector<Index> row_of_node = send_to_blocks(comm, first_nodes, share);
    comm.broadcast(share.summary.columns);
    const std::vector<ColumnElsewhere>& columns = share.summary.columns;
    std::vector<ColumnRule> rules = Remembered::from_text(block.info.reading).columns;
    if (rules.empty()) rules.assign(columns.size(), {.kind = ColumnRule::Kind::number});
    std::vector<Index> first_features{0};
    for (const ColumnRule& rule : rules)
        first_features.push_back(first_features.back() + rule.features());
    std::vector<bool> is_stand_in(block.info.features);
    for (const ColumnElsewhere& column : columns)
        std::fill_n(is_stand_in.begin() + first_features[column.rule],
                    rules[column.rule].features(), true);

    SparseMatrix joined;
    comm.together([&] {
        joined.columns.reserve(share.numbers.size() + block.features.entries());
        joined.values.reserve(joined.columns.capacity());
        for (Index node = 0; node < std::ssize(row_of_node); ++node, joined.end_row()) {
            if (row_of_node[node] < 0) continue;
            const float* number = &share.numbers[row_of_node[node] * share.width()];
            for (const ColumnElsewhere& column : columns)
                add_cell(rules[column.rule], first_features[column.rule], *number++, joined);
            block.features.for_each_in(node, [&](Index feature, float value) {
                if (!is_stand_in[feature]) joined.add(feature, value);
            });
        }
        sort_and_merge(joined);
    });
    block.features = std::move(joined);
}

}  // namespace ucmf::formats
