// Adjacency lists: a node and then all its neighbours on each row, as NetworkX writes them. The
// node may end in a colon, and the neighbours may be a list in one field.
#include <unordered_set>

#include "ucmf/formats/edges/marks.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

class NeighbourRows {
public:
    NeighbourRows(std::string_view text, const Reading& reading) : row_(text) {
        const TableHints hints = hints_for(reading);
        Syntax syntax = guess_syntax(text, hints);
        // Rows without neighbours have no delimiter, and may be the most.
        const std::string_view start = text.substr(0, 1 << 16);
        if (syntax.delimiter == blanks && start.find_first_of(" \t") == npos &&
            start.find(',') != npos)
            syntax.delimiter = ',';
        row_ = Tokenizer(text, syntax);
        Tokenizer first(text, syntax);
        const bool named = first.next_filled() &&
                           is_one_of(letters_of(first[0]), {"id", "node", "nodeid", "vertex",
                                                            "source", "src", "from", "user"}) &&
                           first[0].find_first_of("0123456789") == npos;
        has_header_ = hints.header.value_or(named && !names_nodes(first));
        if (has_header_) row_.next_filled();
    }

    bool next() {
        ids_.clear();
        while (ids_.empty() && row_.next_filled()) {
            for (const std::string_view field : row_.fields()) {
                if (field == "#") break;
                add_ids(field);
            }
        }
        return !ids_.empty();
    }

    /// The node first.
    std::span<const std::string_view> ids() const { return ids_; }
    const Tokenizer& row() const { return row_; }
    bool has_header() const { return has_header_; }

private:
    // A first row such as "user account invoice" is no header if later rows have those words.
    static bool names_nodes(Tokenizer& row) {
        constexpr Index enough_rows = 10'000;
        const std::set<std::string, std::less<>> first(row.fields().begin(), row.fields().end());
        const auto is_in_first = [&](std::string_view field) { return first.contains(field); };
        while (row.line() < enough_rows && row.next_filled())
            if (std::ranges::any_of(row.fields(), is_in_first) &&
                !std::ranges::all_of(row.fields(), is_in_first))
                return true;
        return false;
    }

    void add_ids(std::string_view field) {
        if (ids_.empty() && field.ends_with(':')) field.remove_suffix(1);
        if (field.empty() || field == ":" || field == "->" || field == "[]") return;
        if (plain_integer(field)) return ids_.push_back(field);
        const bool bracketed = !ids_.empty() && field.starts_with('[') && field.ends_with(']');
        std::vector<std::string_view> items =
            bracketed ? split_list(field.substr(1, field.size() - 2), ",")
                      : split_list(field, ",;| \t[]");
        std::erase(items, "");
        if (ids_.empty() && !items.empty() && items[0].ends_with(':')) items[0].remove_suffix(1);
        const auto is_integer = [](std::string_view item) {
            return plain_integer(item).has_value();
        };
        if (!bracketed && !std::ranges::all_of(items, is_integer)) return ids_.push_back(field);
        for (const std::string_view item : items)
            ids_.push_back(item.size() > 2 ? unquoted(item) : item);
    }

    Tokenizer row_;
    bool has_header_ = false;
    std::vector<std::string_view> ids_;
};

// Whether the rows differ in length, and each starts with a node of its own that the others name.
// An edge list fails this within a few rows, by a repeated first id or by rows of one length.
bool is_adjacency_list(std::string_view text, const Reading& reading) try {
    NeighbourRows rows(text, reading);
    constexpr std::size_t enough_even_rows = 1000;
    constexpr std::size_t enough_further_ids = 10'000;
    std::unordered_set<std::string> nodes;
    std::vector<std::string> further;  // Those after a row's first two, which an edge list lacks.
    std::set<std::size_t> lengths;
    Index long_rows = 0;
    while (rows.next()) {
        const auto ids = rows.ids();
        lengths.insert(ids.size());
        if (!nodes.emplace(ids[0]).second ||
            (lengths.size() == 1 && nodes.size() == enough_even_rows))
            return false;
        long_rows += Index{ids.size() > 2};
        for (std::size_t at = 2; at < ids.size() && further.size() < enough_further_ids; ++at)
            further.emplace_back(ids[at]);
    }
    // With just two lengths, some rows may simply lack their weight.
    const Index known =
        std::ranges::count_if(further, [&](const std::string& id) { return nodes.contains(id); });
    const bool varied = lengths.size() > 2 || (lengths.size() == 2 && *lengths.rbegin() > 3 &&
                                               known == std::ssize(further));
    return varied && long_rows >= 2 && 4 * known >= 3 * std::ssize(further);
} catch (const InputError&) {
    return false;
}

void read_adjacency_list(std::string_view text, Reading& reading) {
    GraphParts& parts = reading.parts;
    NeighbourRows rows(text, reading);
    while (rows.next()) {
        const Tokenizer& row = rows.row();
        if (is_missing(rows.ids()[0]) && rows.ids()[0] != "NA") continue;
        const Key node = key_on(row, rows.ids()[0], parts.ids);
        parts.listed_nodes.push_back(node);
        for (const std::string_view id : rows.ids().subspan(1)) {
            if (id.starts_with('{'))
                row.fail("found the attributes {} among the neighbours; save it as an edge list",
                         in_quotes(id));
            if (is_missing(id) && (id != "NA" || !IdTable::is_text(node)))
                continue;  // It pads a short row.
            parts.edges.add(node, key_on(row, id, parts.ids));
        }
    }
    reading.details.emplace_back("a node and its neighbours on each row");
    if (rows.has_header()) reading.details.emplace_back("with a header");
    if (const Index skipped = settle_placeholders(reading); skipped > 0)
        reading.note("left out {}", number_of(skipped, "missing neighbour"));
    settle_sides({}, reading);
}

}  // namespace

extern const Format adjlist_format{.name = "adjlist", .read = read_adjacency_list};

// Only a whole reading tells a METIS graph from an edge list, but an edge list soon fails it.
std::string_view read_rows_of_ids(std::string_view text, Reading& reading) {
    const InputOptions& options = reading.options;
    const bool columns_given = options.names_ends();
    const auto as_lists = [&] {
        read_adjacency_list(text, reading);
        return "adjlist";
    };
    if (has_ending(reading, ".adjlist") && !columns_given) return as_lists();
    const std::string why_not_metis = try_metis(text, reading.parts);
    if (why_not_metis.empty()) return "metis";
    const bool named_metis = has_ending(reading, ".graph") || has_ending(reading, ".metis");
    if (!named_metis && is_adjacency_list(text, reading)) {
        if (!columns_given) return as_lists();
        reading.note(
            "each row seems to be a node and its neighbours, of which one is read; --format "
            "adjlist reads them all");
    }
    try {
        read_table(text, reading);
    } catch (const InputError& error) {
        if (!named_metis) throw;
        throw InputError("{} (and as an edge list: {})", why_not_metis, error.what());
    }
    return "edges";
}

}  // namespace ucmf::formats
