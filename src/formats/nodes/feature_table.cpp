// An id and the node's features on each row: in columns, or as a list in one field. The class may
// be there too, as in LINQS and Geom-GCN.
#include "ucmf/formats/nodes/cells.hpp"
#include "ucmf/formats/nodes/node_table.hpp"

namespace ucmf::formats {
namespace {

class FeatureTable {
public:
    FeatureTable(Table& table, const Schema& schema, Reading& reading)
        : reading_(reading),
          table_(table),
          schema_(schema),
          rows_(table, schema, reading),
          class_column_(schema.column(Meaning::label)) {}

    void read() {
        const std::optional<Index> indices = schema_.column(Meaning::feature_indices);
        FeatureRows features = indices ? read_indices(*indices) : read_cells();
        table_.finish();
        static_cast<RowIds&>(features) = rows_.nodes();
        reading_.parts.features = std::move(features);
        if (class_column_) take_classes();
    }

private:
    // The first time through, this also records each row's node and class.
    bool next_row() {
        if (has_been_read_) return table_.next();
        has_been_read_ = !rows_.next();
        if (has_been_read_) return false;
        const Tokenizer& row = table_.row();
        rows_.refuse_long_row();
        // Between spaces, a missing field shifts all that follow.
        if (row.size() < table_.width() && table_.delimiter() == blanks)
            row.fail("expected {} fields, found {}; write NA for a missing value", table_.width(),
                     row.size());
        if (class_column_) classes_.add_cell(row[*class_column_], reading_);
        classes_.end_row();
        return true;
    }

    FeatureRows read_indices(Index column) {
        SparseRows indices;
        while (next_row()) {
            for (const std::string_view item : list_items(table_.row()[column])) {
                const Index feature = whole_number(item).value_or(-1);
                if (feature < 0 || feature >= most_features)
                    table_.row().fail("expected a feature's index in {}, found {}",
                                      table_.describe(column), in_quotes(item));
                indices.columns.push_back(static_cast<std::int32_t>(feature));
            }
            indices.end_row();
        }
        return features_from_indices(std::move(indices));
    }

    // The length of the column's lists, or 0 if it has none that could be vectors.
    Index list_length(Index column, bool is_alone) const {
        if (!holds_lists(table_, column)) return 0;
        Index length = 0;
        for (const SampleRow& row : table_.sample()) {
            if (is_missing(row[column])) continue;
            const Index items = std::ssize(list_items(row[column]));
            if (length == 0) length = items;
            if (items != length && !is_alone) return 0;
        }
        return length;
    }

    void describe_cells(const Claim& claim, Index length, bool is_alone, Cells& cells) const {
        const Index column = claim.column;
        const std::string name(table_.name(column));
        const bool nameable = !name.empty() && name.find(',') == npos && !name.starts_with('-') &&
                              table_.find(name) == column;
        const CellColumn whole{
            name, table_.describe(column),
            nameable ? printable(shell_quoted(name)) : std::to_string(column + 1), claim.meaning};
        if (length == 0) return cells.columns.push_back(whole);
        for (Index item = 0; item < length; ++item)
            cells.columns.emplace_back(whole).name =
                name.empty() || is_alone ? "" : fmt::format("{}[{}]", name, item);
    }

    // For the latest of the `cells`.
    void link_to_other_ranks(Index column, Cells& cells) const {
        FeaturesElsewhere* shared = reading_.parts.features_elsewhere();
        if (shared == nullptr) return;
        const auto found =
            std::ranges::lower_bound(shared->columns, column, {}, &ColumnElsewhere::place);
        if (found == shared->columns.end() || found->place != column) return;
        found->rule = std::ssize(cells.columns) - 1;
        cells.columns.back().elsewhere = &*found;
    }

    void add_list(Index column, Index length, std::vector<std::string_view>& cells) const {
        const std::string_view field = table_.row()[column];
        std::vector<std::string_view> items =
            is_missing(field) ? std::vector<std::string_view>(length) : list_items(field);
        if (std::ssize(items) != length)
            table_.row().fail(
                "expected {} features in {} as in the first row, found {}; give every node as many",
                length, table_.describe(column), items.size());
        cells.insert(cells.end(), items.begin(), items.end());
    }

    FeatureRows read_cells() {
        Cells cells{.delimiter = table_.delimiter()};
        const std::vector<Claim> claims = filtered(schema_.claims, [](const Claim& claim) {
            return claim.meaning == Meaning::feature || claim.meaning == Meaning::category ||
                   claim.meaning == Meaning::ignored;
        });
        const bool is_alone = claims.size() == 1;
        std::vector<Index> lengths;
        for (const Claim& claim : claims) {
            lengths.push_back(
                claim.meaning == Meaning::feature ? list_length(claim.column, is_alone) : 0);
            describe_cells(claim, lengths.back(), is_alone, cells);
            if (claim.meaning == Meaning::feature && lengths.back() == 0)
                link_to_other_ranks(claim.column, cells);
        }
        cells.place_of = [&](Index at) { return fmt::format("line {}", rows_.nodes().lines[at]); };
        cells.for_each_row = [&](const Cells::RowVisit& visit) {
            std::vector<std::string_view> row;
            for (table_.rewind(); next_row(); row.clear()) {
                for (std::size_t at = 0; at < claims.size(); ++at) {
                    if (lengths[at] == 0) row.push_back(table_.row()[claims[at].column]);
                    if (lengths[at] > 0) add_list(claims[at].column, lengths[at], row);
                }
                visit(row);
            }
        };
        return encode_cells(cells, reading_);
    }

    void take_classes() {
        const InputOptions& options = reading_.options;
        const std::string column = table_.describe(*class_column_);
        const std::string as_feature =
            fmt::format("--categorical-columns {} would make it a feature", *class_column_ + 1);
        const bool guessed =
            options.label_column.empty() && !schema_.has(Meaning::label, Certainty::evident);
        reading_.parts.remembered.class_column = table_.name(*class_column_);
        if (!options.labels.empty() && options.labels != options.features)
            return reading_.note("left out {}, which holds classes{}", column,
                                 guessed ? "; " + as_feature : "");
        reading_.details.push_back("classes from " + column);
        if (guessed && table_.has_header() && !reading_.earlier)
            reading_.note("took {} for the classes; --label-column names another, and {}", column,
                          as_feature);
        reading_.parts.labels = classes_.finish({rows_.nodes()});
    }

    Reading& reading_;
    Table& table_;
    const Schema& schema_;
    NodeRows rows_;
    std::optional<Index> class_column_;
    LabelCollector classes_;
    bool has_been_read_ = false;
};

}  // namespace

void read_feature_rows(Table& table, const Schema& schema, Reading& reading) {
    if (!schema.column(Meaning::feature_name)) return FeatureTable(table, schema, reading).read();
    reading.parts.features = read_long_form(table, schema, reading);
    table.finish();
}

}  // namespace ucmf::formats
