// Several tables, one graph. Each kind's features get columns of their own.
#include <filesystem>
#include <unordered_set>

#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/schema_file/schema_tables.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {
namespace {

constexpr std::array end_keys{"source", "target"};

bool is_same_file(const std::string& first, const std::string& second) {
    std::error_code unknown;
    return std::filesystem::equivalent(first, second, unknown);
}

bool names_several_kinds(const GraphSchema& schema) {
    std::set<std::string> kinds;
    for (const NodeTable& table : schema.nodes) kinds.insert(table.kind);
    for (const EdgeTable& table : schema.edges) {
        for (const EdgeTable::End& end : table.ends) {
            if (!end.kind_column.empty()) return true;
            kinds.insert(end.kind);
        }
    }
    kinds.erase("");
    return kinds.size() > 1;
}

// The columns of each table side by side, with a row for each node that any of them has.
FeatureRows side_by_side(std::vector<std::pair<std::string, FeatureRows>> tables) {
    if (tables.size() == 1) return std::move(tables[0].second);
    FeatureRows all;
    std::unordered_map<Key, std::int32_t> row_of;
    std::vector<std::int32_t> rows;
    SparseRows entries;
    for (const auto& [kind, table] : tables) {
        std::unordered_set<Key> seen;
        for (Index row = 0; row < table.matrix.rows(); ++row) {
            if (!seen.insert(table.ids[row]).second)
                throw InputError(
                    "{}: line {}: an earlier row has the same id; keep one, or name another column "
                    "as \"id\"",
                    table.path, table.lines[row]);
            const auto [found, is_new] = row_of.try_emplace(table.ids[row], all.ids.size());
            if (is_new) all.ids.push_back(table.ids[row]);
            rows.resize(rows.size() + table.matrix.length(row), found->second);
        }
        for (const Index column : table.matrix.columns)
            entries.columns.push_back(static_cast<std::int32_t>(std::ssize(all.names) + column));
        entries.values.insert(entries.values.end(), table.matrix.values.begin(),
                              table.matrix.values.end());
        for (Index column = 0; column < table.matrix.width; ++column)
            all.names.push_back((kind.empty() ? "" : kind + ".") + (table.names.empty()
                                                                        ? std::to_string(column + 1)
                                                                        : table.names[column]));
    }
    all.matrix = {group_by_row(std::ssize(all.ids), rows, entries.columns, entries.values),
                  std::ssize(all.names)};
    return all;
}

class SchemaReader {
public:
    SchemaReader(GraphSchema schema, const InputOptions& options, GraphParts& parts,
                 ReadReport& report)
        : schema_(std::move(schema)),
          options_(options),
          parts_(parts),
          report_(report),
          has_kinds_(names_several_kinds(schema_)),
          ids_(parts.ids, has_kinds_) {}

    void read() {
        for (const NodeTable& table : schema_.nodes)
            if (has_kinds_ && table.kind.empty())
                throw InputError("{}: it needs a kind, since there are several", table.place);
        for (EdgeTable& table : schema_.edges) read_edges(table);
        if (!has_weights_) parts_.edges.weights = {};
        read_nodes();
        if (has_kinds_) {
            check_kinds();
            check_ends();
            list_kinds();
        }
        parts_.is_from_schema = true;
        report_.schema = schema_;
    }

private:
    // Where one end column's ids lie among the edges' ends.
    struct EndColumn {
        const EdgeTable* table;
        int side;
        Index column;
        Range edges;
    };

    InputOptions shared_flags() const {
        return {.delimiter = options_.delimiter,
                .encoding = options_.encoding,
                .multi_label = options_.multi_label,
                .no_bipartite = true};
    }

    std::string kind_by_name(std::string_view heading, const char* key) const {
        std::set<std::string> found;
        for (const NodeTable& table : schema_.nodes)
            if (thing_named(heading) == thing_named(table.kind)) found.insert(table.kind);
        if (found.size() == 1) return *found.begin();
        throw InputError("{}: it needs a kind or a kind_column, since there are several kinds",
                         key);
    }

    // A table of nodes may point at others, and its further columns then say nothing of those
    // edges.
    Schema guess_edges(const EdgeTable& entry, const Table& table, SchemaTable& source) const {
        const bool lists_nodes = std::ranges::any_of(schema_.nodes, [&](const NodeTable& nodes) {
            return is_same_file(nodes.file, entry.file);
        });
        const auto flag_for = [&](std::string_view key, const std::string& choice) {
            return choice.empty() ? ""
                                  : std::to_string(SchemaTable::column(table, key, choice) + 1);
        };
        InputOptions& flags = source.options;
        flags.format = "edges";
        flags.kind_columns = "none";
        flags.source_column = flag_for("source", entry.ends[0].column);
        flags.target_column = flag_for("target", entry.ends[1].column);
        flags.weight_column = flag_for("weight", entry.weight.value_or(""));
        flags.ignore_weights =
            options_.ignore_weights || (entry.weight ? entry.weight->empty() : lists_nodes);
        flags.relation_column = flag_for("relation_column", entry.relation_column);
        const bool has_kind_column =
            !(entry.ends[0].kind_column + entry.ends[1].kind_column).empty();
        if (entry.relation_column.empty() &&
            (lists_nodes || has_kind_column || !entry.relation.empty()))
            flags.relation_column = "none";
        const std::size_t notes = source.reading.notes.size();
        Schema schema = guess_edge_schema(table, source.reading);
        if (lists_nodes || has_kind_column) source.reading.notes.resize(notes);
        return schema;
    }

    void read_edges(EdgeTable& entry) {
        for (const EdgeTable::End& end : entry.ends)
            if (!entry.header && !end.column.empty() && !plain_integer(end.column))
                entry.header = true;
        SchemaTable source(entry, shared_flags(), Given::input);
        source.read([&](Table& table) {
            const Schema schema = guess_edges(entry, table, source);
            EdgeTable settled = edge_entry(schema, entry.file);
            settled.place = entry.place;
            if (settled.relation_column.empty())
                settled.relation =
                    entry.relation.empty() ? default_relation(entry, settled) : entry.relation;
            for (const int side : {0, 1}) {
                EdgeTable::End& end = settled.ends[side];
                end = {end.column, entry.ends[side].kind, entry.ends[side].kind_column};
                if (has_kinds_ && (end.kind + end.kind_column).empty())
                    end.kind = kind_by_name(table.name(*table.find(end.column)), end_keys[side]);
            }
            entry = std::move(settled);
            read_edge_rows(entry, table, schema, source.reading);
        });
        record_reading("edges", source.reading, report_);
    }

    std::string default_relation(const EdgeTable& entry, const EdgeTable& settled) const {
        const std::string name = std::filesystem::path(unpacked_name(entry.file)).stem();
        const bool is_shared = std::ranges::count(schema_.edges, entry.file, &EdgeTable::file) > 1;
        return is_shared
                   ? fmt::format("{}.{}-{}", name, settled.ends[0].column, settled.ends[1].column)
                   : name;
    }

    void read_edge_rows(const EdgeTable& entry, Table& table, const Schema& schema,
                        Reading& reading) {
        const std::array ends{*schema.column(Meaning::source), *schema.column(Meaning::target)};
        const std::optional<Index> weight = schema.column(Meaning::weight);
        const std::optional<Index> relation = schema.column(Meaning::relation);
        const auto kind_columns = tabulate(2, [&](Index side) {
            const std::string& choice = entry.ends[side].kind_column;
            return choice.empty() ? -1 : SchemaTable::column(table, "kind_column", choice);
        });
        EdgeList& edges = parts_.edges;
        const Index first = edges.size();
        const Tokenizer& row = table.row();
        Index skipped = 0;
        while (table.next()) {
            if (row.size() > table.width())
                row.fail(
                    "expected {} fields, found {}; put quotes around a text with the delimiter in "
                    "it",
                    table.width(), row.size());
            if (is_missing(row[ends[0]]) || is_missing(row[ends[1]])) {
                ++skipped;
                continue;
            }
            for (const int side : {0, 1}) {
                const std::string_view kind = kind_columns[side] < 0
                                                  ? std::string_view(entry.ends[side].kind)
                                                  : row[kind_columns[side]];
                if (has_kinds_ && (kind.empty() || kind.find(':') != npos))
                    row.fail("expected a kind without a colon in {}, found {}",
                             table.describe(kind_columns[side]), in_quotes(kind));
                edges.ends.push_back(ids_.key(kind, row[ends[side]]));
            }
            edges.relations.push_back(relation
                                          ? relation_on(row, *relation, parts_.relations)
                                          : parts_.relations.code(entry.relation, "relations"));
            edges.weights.push_back(weight ? table.number(row[*weight], "the weight",
                                                          "mend it, or say \"weight\": false")
                                           : 1);
        }
        table.finish();
        reading.details.push_back(
            fmt::format("ends from {} and {}", table.describe(ends[0]), table.describe(ends[1])));
        if (relation) reading.details.push_back("relations from " + table.describe(*relation));
        if (weight) reading.details.push_back("weights from " + table.describe(*weight));
        if (skipped > 0) reading.note("left out {} with a missing end", number_of(skipped, "row"));
        if (weight && schema_.edges.size() > 1)
            scale_to_mean_one(std::span(edges.weights).subspan(first));
        has_weights_ |= weight.has_value();
        for (const int side : {0, 1})
            end_columns_.push_back({&entry, side, ends[side], {first, edges.size()}});
    }

    // One table's weights are in a unit that says nothing about another's.
    static void scale_to_mean_one(std::span<float> weights) {
        const double mean = summed<double>(weights, [](float weight) { return std::abs(weight); }) /
                            static_cast<double>(weights.size());
        for (float& weight : weights)
            if (mean > 0) weight = static_cast<float>(weight / mean);
    }

    void read_nodes() {
        const Remembered earlier = Remembered::from_text(options_.earlier_reading);
        const bool names_target = std::ranges::any_of(
            schema_.nodes, [](const NodeTable& table) { return !table.target.empty(); });
        std::vector<std::pair<std::string, FeatureRows>> features;
        for (NodeTable& entry : schema_.nodes) {
            if (entry.file.empty()) continue;
            NodeTableUse use{.guesses_target = !names_target && !parts_.labels,
                             .standardises = has_kinds_ && schema_.standardise};
            for (const EndColumn& end : end_columns_)
                if (is_same_file(end.table->file, entry.file)) use.ends.push_back(end.column);
            InputOptions flags = shared_flags();
            flags.follows_model = options_.follows_model;
            const std::string name =
                fmt::format("{} {}", entry.kind,
                            std::ranges::count(features, entry.kind,
                                               [](const auto& table) { return table.first; }));
            flags.earlier_reading = earlier.tables.contains(name) ? earlier.tables.at(name)
                                    : earlier.tables.empty()      ? options_.earlier_reading
                                                                  : "";
            NodeTableRows rows = read_node_table(entry, use, flags, ids_, report_);
            parts_.listed_nodes.insert(parts_.listed_nodes.end(), rows.ids.begin(), rows.ids.end());
            const auto take = [&](auto& from, auto& to, const char* what) {
                if (from && to)
                    throw InputError("{}: {} has {} too; only one table can", entry.place, to->path,
                                     what);
                if (from) to = std::move(from);
            };
            if (rows.labels && has_kinds_) parts_.target_kind = entry.kind;
            take(rows.labels, parts_.labels, "a target");
            take(rows.split, parts_.split, "a split");
            if (!rows.features || rows.features->matrix.width == 0) continue;
            features.emplace_back(entry.kind, std::move(*rows.features));
            parts_.remembered.tables[name] = rows.remembered.to_text();
            parts_.remembered.columns = rows.remembered.columns;
        }
        if (features.size() > 1) parts_.remembered.columns.clear();
        if (features.size() == 1 && !has_kinds_) parts_.remembered.tables.clear();
        if (features.empty()) return;
        parts_.features = side_by_side(std::move(features));
        if (parts_.features->path.empty()) parts_.features->path = options_.schema;
    }

    // A kind needs no table. But one without, beside a table that no edge names, is a slip.
    void check_kinds() const {
        std::set<std::string> linked;
        for (const EndColumn& end : end_columns_) linked.insert(end.table->ends[end.side].kind);
        for (const EndColumn& end : end_columns_) {
            const std::string& kind = end.table->ends[end.side].kind;
            if (kind.empty() || std::ranges::count(schema_.nodes, kind, &NodeTable::kind) > 0)
                continue;
            for (const NodeTable& table : schema_.nodes)
                if (thing_named(kind) == thing_named(table.kind) ||
                    !(linked.contains(table.kind) || linked.contains("")))
                    throw InputError(
                        "{}.{}: the kind {} is not among the nodes; write {} if that is meant, or "
                        "add {{\"kind\": \"{}\"}} to them",
                        end.table->place, end_keys[end.side], in_quotes(kind),
                        in_quotes(table.kind), printable(kind));
            if (!schema_.nodes.empty())
                report_.note("{}: {}.{}: the kind {} has no table, so its nodes have no features",
                             options_.schema, end.table->place, end_keys[end.side],
                             in_quotes(kind));
        }
    }

    // Ids that a kind's table lacks show two columns or two kinds that were mixed up.
    void check_ends() const {
        const std::unordered_set<Key> listed(parts_.listed_nodes.begin(),
                                             parts_.listed_nodes.end());
        for (const EndColumn& end : end_columns_) {
            const std::string& kind = end.table->ends[end.side].kind;
            const auto table = std::ranges::find(schema_.nodes, kind, &NodeTable::kind);
            if (table == schema_.nodes.end() || table->file.empty()) continue;
            std::vector<Key> strangers;
            for (Index edge = end.edges.first; edge < end.edges.last; ++edge)
                if (const Key key = parts_.edges.ends[2 * edge + end.side]; !listed.contains(key))
                    strangers.push_back(key);
            if (strangers.empty()) continue;
            const std::string place = fmt::format("{}.{}", end.table->place, end_keys[end.side]);
            const std::string example = in_quotes(parts_.ids.text(strangers[0]));
            if (std::ssize(strangers) == end.edges.size())
                throw InputError(
                    "{}: none of its ids, such as {}, is in {}; check its column and its kind",
                    place, example, table->file);
            report_.note("{}: {}: {} of its {} rows name a node that {} lacks, such as {}",
                         options_.schema, place, strangers.size(), end.edges.size(), table->file,
                         example);
        }
    }

    void list_kinds() {
        KindRows& kinds = parts_.kinds.emplace(KindRows{{.path = options_.schema}});
        for (const std::string& id : parts_.ids.texts()) {
            kinds.ids.push_back(parts_.ids.key(id));
            kinds.codes.push_back(
                kinds.names.code(std::string_view(id).substr(0, id.find(':')), "kinds"));
        }
    }

    GraphSchema schema_;
    const InputOptions& options_;
    GraphParts& parts_;
    ReadReport& report_;
    bool has_kinds_;
    bool has_weights_ = false;
    KindedIds ids_;
    std::vector<EndColumn> end_columns_;
};

}  // namespace

void read_by_schema(const GraphSchema& schema, const InputOptions& options, GraphParts& parts,
                    ReadReport& report) {
    within(options.schema, [&] { SchemaReader(schema, options, parts, report).read(); });
    report.format = "schema";
}

void place_on_target_kind(RowIds& rows, GraphParts& parts) {
    if (!parts.kinds || !parts.is_from_schema) return;
    const Index known = std::ssize(parts.kinds->ids);
    KindedIds ids(parts.ids, true);
    for (Key& key : rows.ids) {
        if (IdTable::is_text(key) && IdTable::place_of_text(key) < known) continue;
        const std::string id = parts.ids.text(key);
        key = ids.key(parts.target_kind, id);
        if (IdTable::place_of_text(key) >= known)
            throw InputError("the schema's tables have no node {}; write ids as KIND:ID",
                             in_quotes(id));
    }
}

}  // namespace ucmf::formats
