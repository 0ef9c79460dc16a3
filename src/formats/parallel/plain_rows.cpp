#include "ucmf/formats/parallel/plain_rows.hpp"

#include <algorithm>
#include <cmath>

#include "ucmf/formats/id_table.hpp"

namespace ucmf::formats {
namespace {

Index plain_id(const Tokenizer& row, Index column) {
    const std::optional<Index> id = plain_integer(row[column]);
    if (!id || IdTable::is_text(*id)) row.fail("an id is no integer");
    return *id;
}

// What a comma means takes the whole file to tell.
float plain_weight(const Tokenizer& row, Index column) {
    const std::optional<double> weight = real_number(row[column]);
    if (!weight || !(*weight >= 0) || !std::isfinite(static_cast<float>(*weight)) ||
        row[column].find(',') != std::string_view::npos)
        row.fail("a weight is not plain");
    return static_cast<float>(*weight);
}

}  // namespace

EdgeList read_plain_rows(std::string_view text, const EdgeLayout& layout, bool first) {
    EdgeList edges;
    edges.ends.reserve(2 * std::ranges::count(text, '\n'));
    const bool are_pairs = layout.width == 2 && layout.source == 0 && !layout.weight;
    Tokenizer row(text, layout.syntax);
    Index comments_above = 0;
    while (true) {
        if (are_pairs && edges.size() > 0) row.take_integer_pairs(edges.ends);
        if (!row.next_filled()) break;
        if (first && edges.size() == 0) comments_above = row.doubtful_comments();
        // A quoted field could hold line ends, and a slice could start inside it.
        if (row.whole_line().find('\n') != std::string_view::npos) row.fail("it spans lines");
        if (std::ranges::equal(row.fields(), layout.header)) continue;
        if (row.size() != layout.width) row.fail("it is uneven");
        edges.add(plain_id(row, layout.source), plain_id(row, layout.target));
        if (layout.weight) edges.weights.push_back(plain_weight(row, *layout.weight));
    }
    if (row.doubtful_comments() > comments_above) row.fail("a comment could be a row");
    return edges;
}

}  // namespace ucmf::formats
