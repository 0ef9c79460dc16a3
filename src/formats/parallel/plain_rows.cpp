// A plain edge list is one whose every row can be read without the others.
#include "ucmf/formats/edges/marks.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/parallel/edges.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

// A brace may open NetworkX's attributes.
Key plain_key(const Tokenizer& row, Index column, IdTable& ids) {
    const std::string_view id = row[column];
    const Key key = ids.key(id);
    if (key < 0 && (is_missing(id) || is_placeholder(id) || row.whole_line().find('{') != npos))
        row.fail("an id is not plain");
    return key;
}

// What a comma or a sign means takes the whole file to tell.
float plain_weight(const Tokenizer& row, Index column) {
    const std::optional<double> weight = real_number(row[column]);
    if (!weight || !(*weight >= 0) || !std::isfinite(static_cast<float>(*weight)) ||
        row[column].find(',') != npos)
        row.fail("a weight is not plain");
    return static_cast<float>(*weight);
}

}  // namespace

EdgeList read_plain_rows(std::string_view text, const Schema& schema, bool first, IdTable& ids,
                         NameCodes& relations) {
    const Index source = *schema.column(Meaning::source);
    const Index target = *schema.column(Meaning::target);
    const std::optional<Index> weight = schema.column(Meaning::weight);
    const std::optional<Index> relation = schema.column(Meaning::relation);
    EdgeList edges;
    edges.ends.reserve(2 * std::ranges::count(text, '\n'));
    const bool are_pairs = schema.width == 2 && source == 0 && !weight;
    Tokenizer row(text, schema.syntax);
    Index comments_above = 0;
    while (true) {
        if (are_pairs && edges.size() > 0) row.take_integer_pairs(edges.ends);
        if (!row.next_filled()) break;
        if (first && edges.size() == 0) comments_above = row.doubtful_comments();
        // A quoted field could hold line ends, and a slice could start inside it.
        if (row.whole_line().find('\n') != npos) row.fail("it spans lines");
        if (std::ranges::equal(row.fields(), schema.header)) continue;
        if (row.size() != schema.width) row.fail("it is uneven");
        edges.ends.push_back(plain_key(row, source, ids));
        edges.ends.push_back(plain_key(row, target, ids));
        if (weight) edges.weights.push_back(plain_weight(row, *weight));
        if (relation) edges.relations.push_back(relation_on(row, *relation, relations));
    }
    if (row.doubtful_comments() > comments_above) row.fail("a comment could be a row");
    return edges;
}

Index PlainLayout::count_first_ends(const EdgeList& edges, IdTable& ids) const {
    const auto count = [&](const std::string& id) {
        return plain_integer(id) || ids.has_text(id) ? std::ranges::count(edges.ends, ids.key(id))
                                                     : 0;
    };
    return schema.header.empty() ? summed(first_edge, count) : 0;
}

bool PlainLayout::suits(Index edges, Index first_ends) const {
    const Index most_if_alone = first_edge[0] == first_edge[1] ? 4 : 2;
    const bool could_name = !plain_integer(first_edge[0]) || first_edge[0] + first_edge[1] == "01";
    const bool is_alone = schema.header.empty() && could_name && first_ends <= most_if_alone;
    return std::ranges::count(first_edge, std::to_string(edges - 1)) == 0 && !is_alone;
}

std::optional<PlainLayout> find_plain_layout(const std::string& sample, Reading& reading,
                                             std::string& format) {
    reading.is_sample = true;
    format = read_bytes({.bytes = sample, .as_on_disk = false, .decoded = true}, reading);
    if (!reading.plain_edges) return {};
    IdTable& ids = reading.parts.ids;
    const EdgeList plain =
        read_plain_rows(sample, *reading.plain_edges, true, ids, reading.parts.relations);
    const EdgeList& usual = reading.parts.edges;
    if (plain.size() == 0 || plain.ends != usual.ends || plain.weights != usual.weights) return {};
    return PlainLayout{*reading.plain_edges, {ids.text(plain.ends[0]), ids.text(plain.ends[1])}};
}

}  // namespace ucmf::formats
