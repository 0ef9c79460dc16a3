// METIS graphs: "nodes edges [fmt [ncon]]", then a line for each node that lists its neighbours
// from 1. The digits of fmt say whether lines have a node size, node weights and edge weights.
#include "ucmf/core/checksum.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

struct Header {
    Index nodes = 0;
    Index edges = 0;
    Index node_fields = 0;  ///< Those before the neighbours.
    bool edge_weights = false;
};

Header read_header(Tokenizer& line, Index file_bytes) {
    if (!line.next_filled()) throw InputError("it has no METIS header");
    if (line.size() > 4)
        line.fail("expected a METIS header of 2 to 4 numbers, found {}", line.size());
    Header header{
        line.integer(0, "a node count", 1, most_nodes),
        line.integer(1, "an edge count that a file of this size can hold,", 0, file_bytes)};
    check_declared_rows(header.nodes, header.edges);
    std::string format(line[2]);
    if (format.size() > 3 || format.find_first_not_of("01") != npos)
        line.fail("expected a format such as 0, 1 or 011, found {}", in_quotes(format));
    format.insert(0, 3 - format.size(), '0');
    const Index weights =
        line.size() == 4 ? line.integer(3, "a count of node weights", 0, 1000) : 1;
    header.node_fields =
        (format[0] == '1' ? 1 : 0) + (format[1] == '1' ? std::max<Index>(weights, 1) : 0);
    header.edge_weights = format[2] == '1';
    return header;
}

// Each edge and its reverse cancel in this sum.
bool is_symmetric(const EdgeList& edges) {
    std::uint64_t sum = 0;
    for (Index edge = 0; edge < edges.size(); ++edge) {
        const std::span<const Index> ends = std::span(edges.ends).subspan(2 * edge, 2);
        sum += checksum_of(0, ends) - checksum_of(0, std::array{ends[1], ends[0]});
    }
    return sum == 0;
}

void read_metis(std::string_view text, bool must_be_symmetric, GraphParts& parts) {
    Tokenizer line(text);
    const Header header = read_header(line, std::ssize(text));
    const Index step = header.edge_weights ? 2 : 1;
    EdgeList edges;
    Index loops = 0;
    // Editors drop the blank lines of isolated nodes at the end.
    for (Index node = 0; node < header.nodes && line.next(); ++node) {
        if (line.size() == 0) continue;
        if (line.size() < header.node_fields || (line.size() - header.node_fields) % step != 0)
            line.fail("expected {} numbers for the node and {} for each neighbour, found {} in all",
                      header.node_fields, step, line.size());
        for (Index field = header.node_fields; field < line.size(); field += step) {
            const Index neighbour = line.integer(field, "a neighbour", 1, header.nodes) - 1;
            edges.add(node, neighbour);
            loops += neighbour == node;
            if (!header.edge_weights) continue;
            const std::optional<double> weight = real_number(line[field + 1]);
            if (!weight) line.fail("expected a weight, found {}", in_quotes(line[field + 1]));
            edges.weights.push_back(static_cast<float>(*weight));
        }
    }
    if (line.next_filled())
        line.fail("expected only {} nodes; in a METIS file a blank line is a node too",
                  header.nodes);
    // Writers differ on whether a self loop counts as none, half or a whole edge.
    if (std::abs(edges.size() - 2 * header.edges) > loops)
        throw InputError(
            "its METIS header promises {} edges, each listed twice, but it lists {} "
            "neighbours; is it truncated?",
            header.edges, edges.size());
    if (must_be_symmetric && (edges.size() == loops || !is_symmetric(edges)))
        throw InputError("an edge is listed at only one of its ends; --format metis accepts that");
    parts.count_nodes(1, header.nodes);
    parts.edges = std::move(edges);
}

}  // namespace

extern const Format metis_format{.name = "metis",
                                 .read = [](std::string_view text, Reading& reading) {
                                     read_metis(text, false, reading.parts);
                                 }};

std::string try_metis(std::string_view text, GraphParts& parts) try {
    read_metis(text, true, parts);
    return "";
} catch (const InputError& error) {
    return error.what();
}

}  // namespace ucmf::formats
