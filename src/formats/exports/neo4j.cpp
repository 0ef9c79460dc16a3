// All of a Neo4j database in one table, as APOC exports it. A node's row fills _id, _labels and the
// columns up to _start. An edge's fills _start, _end, _type and those after.
#include "ucmf/formats/exports/attributed_graph.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

bool is_neo4j_export(std::string_view text, const Reading& reading) {
    const std::string_view start = text.substr(0, 1 << 14);
    const std::size_t labels = start.find("_labels");
    if (labels == npos || reading.options.names_ends()) return false;
    const std::string_view line = start.substr(labels, start.find('\n', labels) - labels);
    return line.find("_start") < line.find("_end") && line.find("_type") != npos;
}

void read_neo4j_export(std::string_view text, Reading& reading) {
    TableHints hints = hints_for(reading);
    hints.header = true;
    Table table(text, hints, reading);
    const auto [id, start, end] =
        std::array{table.find("_id"), table.find("_start"), table.find("_end")};
    if (!id || !start || !end)
        throw InputError("expected _id, _start and _end among its {}", table.describe_columns());
    AttributedGraph graph(reading);
    for (const Tokenizer& row = table.row(); table.next();) {
        const bool is_node = !row[*id].empty();
        if (row.size() > table.width() || is_node != row[*start].empty())
            row.fail("expected either a node with an _id or an edge with a _start, in {} fields",
                     table.width());
        if (is_node) graph.add_node(row[*id]);
        if (!is_node) graph.add_edge(row[*start], row[*end]);
        for (Index column = 0; column < row.size(); ++column) {
            if (row[column].empty() || column == id || column == start || column == end) continue;
            if (is_node) graph.set_attribute(std::string(table.name(column)), row[column]);
            if (!is_node) graph.set_edge_attribute(std::string(table.name(column)), row[column]);
        }
    }
    graph.finish({.ends_may_be_new = true});
}

}  // namespace

extern const Format neo4j_format{"neo4j", is_neo4j_export, read_neo4j_export};

}  // namespace ucmf::formats
