// Rows of id and train, val or test, with one such column for each split; or a mask for each part.
#include <algorithm>

#include "ucmf/formats/limits.hpp"
#include "ucmf/formats/node_table.hpp"
#include "ucmf/formats/text_formats.hpp"

namespace ucmf::formats {
namespace {

SplitRows read_masks(NodeTable& table, const std::vector<Index>& masks) {
    std::vector<Role> roles;
    const Tokenizer& row = table.row();
    while (table.next_node()) {
        Role& role = roles.emplace_back(Role::none);
        for (const Index column : masks) {
            const std::optional<bool> member = truth_value(row[column]);
            if (!member)
                row.fail("expected 0 or 1 in {}, found {}", table.describe(column),
                         in_quotes(row[column]));
            if (*member && role != Role::none) row.fail("the node is in two parts of the split");
            if (*member) role = *role_of_mask(table.name(column));
        }
    }
    return {table.nodes(), std::move(roles)};
}

SplitRows read_words(NodeTable& table) {
    std::vector<Index> columns = table.value_columns();
    std::erase_if(columns, [&](Index column) {
        return !table.is_named(column, {"split"}) && !holds_roles(table.sample(), column);
    });
    if (columns.empty()) columns = {table.value_columns().back()};
    if (std::ssize(columns) > most_splits)
        throw InputError("it has more than {} splits", most_splits);

    std::vector<Role> roles;
    const Tokenizer& row = table.row();
    while (table.next_node()) {
        if (row.size() > table.width())
            row.fail("expected {} fields, found {}", table.width(), row.size());
        for (const Index column : columns) {
            const std::optional<Role> role = role_named(row[column]);
            if (!role) row.fail("expected train, val or test, found {}", in_quotes(row[column]));
            roles.push_back(*role);
        }
    }
    return {table.nodes(), std::move(roles), std::ssize(columns)};
}

}  // namespace

void read_split_table(std::string_view text, Reading& reading) {
    NodeTable table(text, Given::split, reading);
    std::vector<Index> masks = table.value_columns();
    std::erase_if(masks, [&](Index column) { return !role_of_mask(table.name(column)); });
    reading.parts.split = masks.empty() ? read_words(table) : read_masks(table, masks);
    table.finish();
}

}  // namespace ucmf::formats
