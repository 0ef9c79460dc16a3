// From how a table was read to its entry in a schema.
#include "ucmf/formats/schema_file/schema_tables.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {
namespace {

// By its name, if that finds it again.
std::string choice_of(const Schema& schema, std::optional<Index> column) {
    if (!column) return "";
    const std::string name = schema.header.empty() ? "" : schema.header[*column];
    const bool finds_it =
        !name.empty() && !plain_integer(name) && std::ranges::count(schema.header, name) == 1;
    return finds_it ? name : std::to_string(*column + 1);
}

NodeTable::Columns choices_of(const Schema& schema, std::initializer_list<Meaning> meanings) {
    return mapped(filtered(schema.claims,
                           [&](const Claim& claim) {
                               return std::ranges::count(meanings, claim.meaning) > 0;
                           }),
                  [&](const Claim& claim) { return choice_of(schema, claim.column); });
}

TableFile table_file(const Schema& schema, const std::string& path) {
    const char mark = schema.syntax.delimiter;
    return {"", path,
            mark == '\t'     ? "tab"
            : mark == blanks ? "space"
                             : std::string(1, mark),
            !schema.header.empty()};
}

}  // namespace

EdgeTable edge_entry(const Schema& schema, const std::string& path) {
    const auto choice = [&](Meaning meaning) { return choice_of(schema, schema.column(meaning)); };
    return {table_file(schema, path),
            "",
            choice(Meaning::relation),
            choice(Meaning::weight),
            {{{choice(Meaning::source)}, {choice(Meaning::target)}}}};
}

NodeTable node_entry(const Schema& schema, const std::string& path) {
    using enum Meaning;
    return {table_file(schema, path),
            "",
            choice_of(schema, schema.column(id)),
            choice_of(schema, schema.column(label)),
            choices_of(schema, {feature, category, ignored}),
            choices_of(schema, {category}),
            choices_of(schema, {ignored}),
            choices_of(schema, {split, mask})};
}

void add_to_schema(const Reading& reading, ReadReport& report) {
    using enum Meaning;
    const std::optional<Schema>& schema = reading.schema;
    const auto is_beyond_schemas = [](const Claim& claim) {
        constexpr std::array others{attributes, feature_indices, feature_name, label_list,
                                    indicator};
        return std::ranges::count(others, claim.meaning) > 0;
    };
    if (!schema || std::ranges::any_of(schema->claims, is_beyond_schemas) ||
        reading.path == standard_input || (reading.given != Given::input && !schema->column(id)) ||
        reading.options.missing_ends == "skip" ||
        (reading.given != Given::input && reading.parts.remembered.has_kinds_in_ids)) {
        report.beyond_schema = reading.path;
        return;
    }
    const InputOptions& options = reading.options;
    const GraphParts& parts = reading.parts;
    GraphSchema& all = report.schema;
    if (reading.given == Given::input) {
        EdgeTable& edges = all.edges.emplace_back(edge_entry(*schema, reading.path));
        if (edges.relation_column.empty()) edges.relation = "edge";
        all.standardise = !parts.remembered.sides;
        if (parts.remembered.sides)
            edges.ends = {{{edges.ends[0].column, "left"}, {edges.ends[1].column, "right"}}};
        for (const int side : {0, 1}) {
            if (!parts.remembered.has_kinds_in_ids) break;
            EdgeTable::End& end = edges.ends[side];
            end.kind_column =
                choice_of(*schema, schema->column(side == 0 ? source_kind : target_kind));
            if (end.kind_column.empty()) end.kind = TypedName(end.column).id_space;
        }
        all.repeats = options.repeats;
        all.direction =
            schema->is_undirected && options.direction.empty() ? "ignore" : options.direction;
        all.target_type = options.target_type;
        all.unlabelled = options.unlabelled;
        all.multi_label = options.multi_label;
        return;
    }
    NodeTable& nodes = all.nodes.emplace_back(node_entry(*schema, reading.path));
    const bool gives_labels =
        !options.no_labels && (options.labels.empty() || options.labels == reading.path);
    if (!gives_labels) nodes.target.clear();
    if (reading.given != Given::split) nodes.split->clear();
    const RowIds& rows =
        reading.given == Given::features ? static_cast<const RowIds&>(*parts.features)
        : reading.given == Given::labels ? static_cast<const RowIds&>(*parts.labels)
                                         : *parts.split;
    if (parts.remembered.sides)
        nodes.kind = parts.ids.text(rows.ids.front()).starts_with("left:") ? "left" : "right";
}

}  // namespace ucmf::formats
