#include <cmath>

#include "ucmf/formats/layouts/layouts.hpp"

namespace ucmf::formats {

Index parse_ogb_count(std::string_view text) {
    Tokenizer row(text, {','});
    if (!row.next_filled()) throw InputError("it has no count");
    const Index count = row.integer(0, "a count", 0, std::numeric_limits<Index>::max());
    if (row.next_filled())
        throw InputError("the data set has several graphs; expected one, as those named ogbn have");
    return count;
}

void parse_ogb_edges(std::string_view text, Index nodes, EdgeList& edges) {
    for (Tokenizer row(text, {','});;) {
        row.take_integer_pairs(edges.ends);
        if (!row.next_filled()) break;
        if (row.size() != 2) row.fail("expected two nodes, found {} fields", row.size());
        edges.add(row.integer(0, "a node", 0, nodes - 1), row.integer(1, "a node", 0, nodes - 1));
    }
    for (const Index end : edges.ends)
        if (end >= nodes)
            throw InputError("an edge names node {}, but the nodes are 0 to {}", end, nodes - 1);
}

SparseMatrix parse_ogb_features(std::string_view text) {
    SparseMatrix matrix;
    for (Tokenizer row(text, {','}); row.next_filled(); matrix.end_row()) {
        if (matrix.rows() == 0) matrix.width = row.size();
        if (row.size() != matrix.width)
            row.fail("expected {} features as in the first row, found {}", matrix.width,
                     row.size());
        for (std::int32_t column = 0; column < matrix.width; ++column) {
            const auto value = static_cast<float>(real_number(row[column]).value_or(NAN));
            if (!std::isfinite(value))
                row.fail("expected a finite number in column {}, found {}", column + 1,
                         in_quotes(row[column]));
            matrix.add(column, value);
        }
    }
    return matrix;
}

// One column of classes, or a column of 0 and 1 for each of several tasks.
LabelRows parse_ogb_labels(std::string_view text) {
    LabelRows labels;
    if (text.substr(0, text.find('\n')).find(',') != npos) {
        SparseMatrix tasks = parse_ogb_features(text);
        for (const float value : tasks.values)
            if (value != 1)
                throw InputError("expected only 0 and 1 in several columns of labels, found {}",
                                 value);
        labels = labels_from_indicators(std::move(tasks));
        labels.multi_label = true;
        return labels;
    }
    LabelCollector classes;
    for (Tokenizer row(text, {','}); row.next(); classes.end_row())
        if (whole_number(row[0]) != -1) classes.add_field(row[0], false);
    classes.finish(labels);
    return labels;
}

}  // namespace ucmf::formats
