// Rows of id and train, val or test, with one such column for each split.
#include <algorithm>

#include "ucmf/formats/limits.hpp"
#include "ucmf/formats/node_table.hpp"
#include "ucmf/formats/text_formats.hpp"

namespace ucmf::formats {

void read_split_table(std::string_view text, Reading& reading) {
    NodeTable table(text, Given::split, reading);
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
    table.finish();
    reading.parts.split = {table.nodes(), std::move(roles), std::ssize(columns)};
}

}  // namespace ucmf::formats
