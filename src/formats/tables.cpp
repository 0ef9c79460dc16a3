#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

struct TableKind {
    Content content;
    std::string_view option;
    Schema (*guess)(const Table&, Reading&);
    void (*read)(Table&, const Schema&, Reading&);
};

// In the order of `Given`.
constexpr TableKind table_kinds[] = {
    {Content::pairs, "input", guess_edge_schema, read_edge_rows},
    {Content::values, "features", guess_feature_schema, read_feature_rows},
    {Content::classes, "labels", guess_label_schema, read_label_rows},
    {Content::roles, "split", guess_split_schema, read_split_rows}};

}  // namespace

void read_table(std::string_view text, Reading& reading) {
    const TableKind& kind = table_kinds[static_cast<int>(reading.given)];
    Table table(text, hints_for(reading), reading);
    kind.read(table, reading.schema.emplace(kind.guess(table, reading)), reading);
}

TableHints hints_for(const Reading& reading) {
    const InputOptions& options = reading.options;
    const TableKind& kind = table_kinds[static_cast<int>(reading.given)];
    TableHints hints{
        .content = kind.content,
        .delimiter = options.delimiter,
        .uneven = options.multi_label,
        .is_known = reading.is_known ? reading.is_known : reading.parts.ids.texts_so_far()};
    if (!options.header.empty()) hints.header = options.header.find(kind.option) != npos;
    if (reading.parquet) {
        hints.delimiter = ',';
        hints.header = true;
        if (!reading.parquet->literal_words.empty())
            hints.is_known = [words = reading.parquet->literal_words, known = hints.is_known](
                                 std::string_view id) { return words.contains(id) || known(id); };
    }
    return hints;
}

Key key_on(const Tokenizer& row, std::string_view id, IdTable& ids) try {
    return ids.key(id);
} catch (const InputError& error) {
    row.fail("{}", error.what());
}

}  // namespace ucmf::formats
