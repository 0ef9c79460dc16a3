// The rows of a table of nodes, and the readers of labels and of splits.
#include "ucmf/formats/nodes/node_table.hpp"

namespace ucmf::formats {
namespace {

bool bit_at(const Table& table, Index column, std::string_view remedy) {
    const std::optional<bool> bit = truth_value(table.row()[column]);
    if (bit) return *bit;
    table.row().fail("expected 0 or 1 in {}, found {}; {}", table.describe(column),
                     in_quotes(table.row()[column]), remedy);
}

LabelRows read_indicators(const Table& table, NodeRows& rows, const std::vector<Index>& columns) {
    LabelRows labels{.named_by_header = true};
    for (const Index column : columns)
        labels.class_names.push_back(table.has_header()
                                         ? std::string(table.name(column))
                                         : std::to_string(labels.class_names.size()));
    for (; rows.next(); labels.classes.end_row())
        for (std::int32_t label = 0; label < std::ssize(columns); ++label)
            if (bit_at(table, columns[label], "mend the cell, or name the one --label-column"))
                labels.classes.columns.push_back(label);
    return labels;
}

LabelRows read_names(const Table& table, NodeRows& rows, const Schema& schema,
                     const Reading& reading) {
    const Tokenizer& row = table.row();
    const bool are_lists = !schema.column(Meaning::label);
    const std::vector<Index> columns =
        schema.columns(are_lists ? Meaning::label_list : Meaning::label);
    LabelCollector classes;
    for (; rows.next(); classes.end_row()) {
        if (!are_lists)
            rows.refuse_long_row(
                "put quotes around a name with the delimiter in it, or say --multi-label");
        for (const Index column : columns) classes.add_cell(row[column], reading);
        for (Index beyond = table.width(); beyond < row.size(); ++beyond)
            classes.add_cell(row[beyond], reading);
    }
    return classes.finish();
}

// The second mask of a part belongs to the second split, and so on.
SplitRows read_masks(const Table& table, NodeRows& rows, const std::vector<Index>& columns) {
    struct Mask {
        Index column;
        Role role;
        Index split;
    };
    std::vector<Mask> masks;
    Index splits = 0;
    for (const Index column : columns) {
        const Role role = *role_of_mask(table.name(column));
        masks.push_back({column, role, std::ranges::count(masks, role, &Mask::role)});
        splits = std::max(splits, masks.back().split + 1);
        if (splits > most_splits) throw InputError("it has more than {} splits", most_splits);
    }

    std::vector<Role> roles;
    while (rows.next()) {
        const Index first = std::ssize(roles);
        roles.resize(first + splits, Role::none);
        for (const Mask& mask : masks)
            if (bit_at(table, mask.column, "mend the cell") &&
                std::exchange(roles[first + mask.split], mask.role) != Role::none)
                table.row().fail("the node is in two parts of the split; keep one");
    }
    return {rows.nodes(), std::move(roles), splits};
}

SplitRows read_roles(const Table& table, NodeRows& rows, const std::vector<Index>& columns) {
    if (std::ssize(columns) > most_splits)
        throw InputError("it has more than {} splits", most_splits);
    std::vector<Role> roles;
    const Tokenizer& row = table.row();
    while (rows.next()) {
        rows.refuse_long_row();
        for (const Index column : columns) {
            const std::optional<Role> role = role_named(row[column]);
            if (!role)
                row.fail(
                    "expected train, val or test in {}, found {}; an empty cell leaves the node "
                    "out",
                    table.describe(column), in_quotes(row[column]));
            roles.push_back(*role);
        }
    }
    return {rows.nodes(), std::move(roles), std::ssize(columns)};
}

}  // namespace

NodeRows::NodeRows(Table& table, const Schema& schema, Reading& reading)
    : table_(table), ids_(reading.parts.ids), id_column_(schema.column(Meaning::id)) {
    if (id_column_) nodes_.id_heading = table.name(*id_column_);
    const SampleRow& first = table.sample()[0];
    nodes_.may_start_with_header =
        !table.has_header() && reading.options.header.empty() &&
        (counts_columns(first, 0) || (first.size() == 1 && first[0] == "0"));
    reading.details.push_back(id_column_ ? "ids from " + table.describe(*id_column_)
                                         : "rows in the order of the nodes");
}

bool NodeRows::next() {
    const Index previous = nodes_.lines.empty() ? 0 : nodes_.lines.back();
    if (!table_.next()) return false;
    if (id_column_) {
        nodes_.ids.push_back(key_at(table_, *id_column_, ids_));
    } else if (previous > 0 && table_.row().line() != previous + 1) {
        throw InputError(
            "line {}: without ids, every line must be a node's row; fill it in, or add a column of "
            "ids",
            previous + 1);
    }
    nodes_.lines.push_back(table_.row().line());
    return true;
}

void NodeRows::refuse_long_row(std::string_view remedy) const {
    const Tokenizer& row = table_.row();
    if (row.size() > table_.width())
        row.fail("expected {} fields, found {}; {}", table_.width(), row.size(), remedy);
}

void read_label_rows(Table& table, const Schema& schema, Reading& reading) {
    NodeRows rows(table, schema, reading);
    const std::optional<Index> column = schema.column(Meaning::label);
    if (column) reading.details.push_back("classes from " + table.describe(*column));
    const std::vector<Index> indicators = schema.columns(Meaning::indicator);
    LabelRows labels = indicators.empty() ? read_names(table, rows, schema, reading)
                                          : read_indicators(table, rows, indicators);
    table.finish();
    static_cast<RowIds&>(labels) = rows.nodes();
    if (column) labels.heading = table.name(*column);
    reading.parts.labels = std::move(labels);
}

void read_split_rows(Table& table, const Schema& schema, Reading& reading) {
    NodeRows rows(table, schema, reading);
    const std::vector<Index> masks = schema.columns(Meaning::mask);
    reading.parts.split = masks.empty() ? read_roles(table, rows, schema.columns(Meaning::split))
                                        : read_masks(table, rows, masks);
    table.finish();
}

}  // namespace ucmf::formats
