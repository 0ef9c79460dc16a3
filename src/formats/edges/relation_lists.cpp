// Two formats whose rows name a relation, and have no header.
//
//   SIF, of Cytoscape: a node, a relation and any number of other nodes; or a node alone.
//   Numbered triples, of OpenKE: the count of rows, and then a head, a tail and a relation on each.
#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// SIF's own rule is that one tab anywhere makes tabs the delimiter.
Tokenizer sif_rows(std::string_view text, const Reading& reading) {
    Syntax syntax = guess_syntax(text, hints_for(reading));
    const std::string_view start = text.substr(0, 1 << 20);
    if (reading.options.delimiter.empty() && start.find('\t') != npos) syntax.delimiter = '\t';
    return Tokenizer(text, syntax);
}

// Without the ending: uneven rows, whose second words repeat and whose later ones are nodes.
bool has_marks_of_sif(Tokenizer row) {
    constexpr Index enough_rows = 300;
    std::set<std::string> nodes;
    std::set<std::string> relations;
    std::vector<std::string> further;
    std::set<Index> lengths;
    Index rows = 0;
    for (; rows < enough_rows && row.next_filled(); ++rows) {
        if (row.size() == 2 || is_number(row[1])) return false;
        lengths.insert(row.size());
        nodes.insert({std::string(row[0]), std::string(row[2])});
        if (row.size() > 1) relations.emplace(row[1]);
        for (Index at = 3; at < row.size(); ++at) further.emplace_back(row[at]);
    }
    const auto is_node = [&](const std::string& id) { return nodes.contains(id); };
    return lengths.size() > 1 && !further.empty() && 2 * std::ssize(relations) <= rows &&
           std::ranges::none_of(relations, is_node) &&
           2 * std::ranges::count_if(further, is_node) >= std::ssize(further);
}

bool is_sif(std::string_view text, const Reading& reading) try {
    if (reading.options.names_ends()) return false;
    if (!has_ending(reading, ".sif") && !has_marks_of_sif(sif_rows(text, reading))) return false;
    Remarks remarks;
    const Table table(text, hints_for(reading), remarks);
    const auto has_relation = [](const SampleRow& row) { return row.size() > 2; };
    return !names_relation(table.name(1)) &&
           (table.width() > 2 || std::ranges::any_of(table.sample(), has_relation));
} catch (const InputError&) {
    return false;
}

void read_sif(std::string_view text, Reading& reading) {
    GraphParts& parts = reading.parts;
    for (Tokenizer row = sif_rows(text, reading); row.next_filled();) {
        if (row.size() == 2 || row[0].empty() || (row.size() > 1 && row[1].empty()))
            row.fail("expected SIF: a node, a relation and other nodes, or a node alone, found {}",
                     in_quotes(row.whole_line()));
        const Key source = key_on(row, row[0], parts.ids);
        if (row.size() == 1) parts.listed_nodes.push_back(source);
        for (Index at = 2; at < row.size(); ++at) {
            if (row[at].empty()) continue;
            parts.edges.add(source, key_on(row, row[at], parts.ids));
            if (reading.options.relation_column != "none")
                parts.edges.relations.push_back(relation_on(row, 1, parts.relations));
        }
    }
}

// Relations count from 0, which would be no weight.
bool is_numbered_triples(std::string_view text, const Reading& reading) try {
    const Syntax syntax = guess_syntax(text, hints_for(reading));
    Tokenizer row(text, syntax);
    if (reading.options.names_ends() || !row.next_filled() || row.size() != 1 ||
        !plain_integer(row[0]))
        return false;
    const Index promised = *plain_integer(row[0]);
    bool has_zero = false;
    Index rows = 0;
    for (; row.next_filled(); ++rows) {
        if (row.size() != 3 ||
            !(whole_number(row[0]) && whole_number(row[1]) && whole_number(row[2])))
            return false;
        has_zero |= whole_number(row[2]) == 0;
    }
    return has_ending(reading, "2id.txt") || (rows == promised && has_zero);
} catch (const InputError&) {
    return false;
}

void read_numbered_triples(std::string_view text, Reading& reading) {
    constexpr Index most = std::numeric_limits<Index>::max();
    GraphParts& parts = reading.parts;
    const Syntax syntax = guess_syntax(text, hints_for(reading));
    Tokenizer row(text, syntax);
    if (!row.next_filled() || row.size() != 1)
        throw InputError("expected the count of the triples on its first line");
    const Index promised = row.integer(0, "the count of the triples", 0, most);
    while (row.next_filled()) {
        if (row.size() != 3)
            row.fail("expected a head, a tail and a relation, found {} fields", row.size());
        parts.edges.add(row.integer(0, "a head", 0, most), row.integer(1, "a tail", 0, most));
        if (reading.options.relation_column != "none")
            parts.edges.relations.push_back(relation_on(row, 2, parts.relations));
    }
    if (parts.edges.size() != promised)
        throw InputError("it has {} triples, but its first line promises {}; is it truncated?",
                         parts.edges.size(), promised);
    reading.details.emplace_back("a head, a tail and a relation on each row");
}

}  // namespace

extern const Format sif_format{"sif", is_sif, read_sif};
extern const Format triples_format{"triples", is_numbered_triples, read_numbered_triples};

}  // namespace ucmf::formats
