// Which two columns of a table are the ends of its edges.
//
// Flags decide first, then names such as source and target. Otherwise the ends are the first two
// columns that could hold ids. A pair further on that looks more like one set of nodes displaces a
// column that is plainly something else: a row's id, a time, a relation. If it is not, we ask.
#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/questions.hpp"

namespace ucmf::formats {
namespace {

// In fewer rows, values overlap or fail to repeat by chance.
constexpr Index telling_rows = 8;
constexpr double alike = 0.5;
constexpr double much_alike = 0.75;

struct EdgeEnds {
    Index source = 0;
    Index target = 1;
};

std::optional<EdgeEnds> ends_by_name(const Table& table) {
    std::optional<EdgeEnds> ends;
    const auto try_names = [&](Spellings source, Spellings target) {
        const std::vector<Index> sources = table.named(source);
        const std::vector<Index> targets = table.named(target);
        if (ends || sources.size() != 1 || targets.size() != 1) return;
        // "from" and "to" may also say how long an edge lasted.
        const bool period = table.columns().size() > 3 && holds_dates(table.sample(), sources[0]);
        if (!period) ends = {sources[0], targets[0]};
    };
    try_names({"source", "src", "from", "sourceid", "fromid", "fromnodeid", "sourcenode"},
              {"target", "dst", "to", "dest", "destination", "targetid", "toid", "tonodeid",
               "targetnode"});
    try_names({"srcid", "startid"}, {"dstid", "endid"});
    try_names({"head", "subject", "headid"}, {"tail", "object", "tailid"});
    return ends;
}

class EndFinder {
public:
    /// `taken` is a column that a flag gives another meaning.
    EndFinder(const Table& table, const Reading& reading, std::optional<Index> taken = {})
        : table_(table), reading_(reading), values_(table) {
        const std::vector<Index>& columns = table.columns();
        for (std::size_t place = 0;
             place < columns.size() && columns[place] < EdgeEvidence::most_columns; ++place)
            if (columns[place] != taken && could_hold_ids(columns[place], place < 2))
                candidates_.push_back(columns[place]);
        open_ = candidates_;
    }

    /// None if no two columns could hold ids.
    std::optional<EdgeEnds> find() {
        if (open_.size() < 2) return {};
        if (const std::optional<EdgeEnds> named = twins()) return named;
        while (open_.size() > 2) {
            const std::optional<Index> stray = stray_column();
            if (!stray) break;
            std::erase(open_, *stray);
        }
        check_for_finer_ends({open_[0], open_[1]});
        return EdgeEnds{open_[0], open_[1]};
    }

    /// The other end, where a flag names one: `usual`, unless another is plainly more like it.
    Index partner_of(Index given, Index usual) const {
        if (std::max(given, usual) >= EdgeEvidence::most_columns) return usual;
        const bool is_open = std::ranges::count(open_, usual) > 0;
        if (is_open && !is_flawed(usual) && !is_kind_of_edge(usual, given)) return usual;
        if (is_open && values_.likeness(given, usual) >= alike) return usual;
        for (const Index column : open_)
            if (column != given && column != usual &&
                (values_.likeness(given, column) >= much_alike || (!is_open && column > usual)))
                return column;
        return usual;
    }

    /// Rows of a node and its k nearest are all of one length, like an edge list with more columns.
    void refuse_even_neighbour_lists() const {
        const std::vector<Index>& columns = table_.columns();
        if (table_.has_header() || columns.back() >= EdgeEvidence::most_columns ||
            !values_[columns[0]].never_repeats() ||
            values_.rows() < (columns.size() == 3 ? telling_rows : 5))
            return;
        const auto has_repeats = [](const SampleRow& row) {
            return std::set(row.fields.begin() + 1, row.fields.end()).size() + 1 <
                   row.fields.size();
        };
        const double enough = columns.size() == 3 ? 0.7 : alike;
        if (std::ranges::any_of(table_.sample(), has_repeats) ||
            std::any_of(columns.begin() + 1, columns.end(), [&](Index column) {
                return values_.likeness(columns[0], column) < enough;
            }))
            return;
        Proposals proposals{"--format adjlist", flags_for_ends(columns[0], columns[1])};
        if (columns.size() == 3) proposals.push_back(flags_for_ends(columns[1], columns[2]));
        ask(reading_,
            "every column holds ids of its first, so each row could be a node and its neighbours",
            proposals);
    }

private:
    // A column of a few values before the second end would be the relation.
    std::string flags_for(EdgeEnds ends) const {
        const auto relation = std::ranges::find_if(candidates_, [&](Index column) {
            return column < ends.target && column != ends.source && values_[column].count() > 1 &&
                   2 * values_[column].count() <= fewest_ids(ends) &&
                   !values_[column].is_fraction();
        });
        const bool is_triple = table_.width() <= 5 && relation != candidates_.end() &&
                               reading_.options.relation_column.empty();
        return flags_for_ends(ends.source, ends.target) +
               (is_triple ? fmt::format(" --relation-column {}", *relation + 1) : "");
    }

    [[noreturn]] void ask_which(EdgeEnds likelier, EdgeEnds other) const {
        Proposals proposals{flags_for(likelier), flags_for(other)};
        // Names do not meet by chance, as numbers do.
        const std::optional<EdgeEnds> named = first_pair(candidates_, [&](EdgeEnds ends) {
            return values_[ends.source].is_text() && fewest_ids(ends) >= telling_rows &&
                   values_.likeness(ends.source, ends.target) >= much_alike;
        });
        if (!table_.has_header() && table_.width() > 3 &&
            values_[table_.columns()[0]].never_repeats() && values_[other.target].is_integer())
            proposals.emplace_back("--format adjlist");
        if (named && std::ranges::count(proposals, flags_for(*named)) == 0)
            proposals.push_back(flags_for(*named));
        ask(reading_,
            fmt::format("the ends of the edges could be {} and {}, or {} and {}",
                        table_.describe(likelier.source), table_.describe(likelier.target),
                        table_.describe(other.source), table_.describe(other.target)),
            proposals);
    }

    static std::optional<EdgeEnds> first_pair(std::span<const Index> columns, auto suits) {
        for (std::size_t target = 1; target < columns.size(); ++target)
            for (std::size_t source = 0; source < target; ++source)
                if (const EdgeEnds ends{columns[source], columns[target]}; suits(ends)) return ends;
        return {};
    }

    // Unless the first two columns make sense, as ends of one kind or of two.
    std::optional<EdgeEnds> twins() const {
        const auto [first, second] = std::pair(open_[0], open_[1]);
        const bool are_alike = values_.likeness(first, second) >= alike;
        if (!names_relation(name(first)) &&
            (are_alike || names_reference(name(second)) || !is_flawed(first)))
            return {};
        return first_pair(open_, [&](EdgeEnds ends) {
            return name_twins(name(ends.source), name(ends.target)) &&
                   !is_kind_of_edge(ends.source, first) && fewest_ids(ends) >= 3;
        });
    }

    // Ends with a handful of values, such as the banks, beside two columns with many, the accounts.
    void check_for_finer_ends(EdgeEnds ends) const {
        const Index most = std::max(values_[ends.source].count(), values_[ends.target].count());
        const std::optional<EdgeEnds> finer = first_pair(candidates_, [&](EdgeEnds rival) {
            const bool are_named_alike =
                !name(rival.source).empty() &&
                letters_of(name(rival.source)) == letters_of(name(rival.target));
            return (are_named_alike || are_opposites(rival)) && fewest_ids(rival) >= 2 * most &&
                   values_[rival.source].is_text() &&
                   values_.likeness(rival.source, rival.target) >= alike;
        });
        if (finer) ask_which(*finer, ends);
    }

    std::string_view name(Index column) const { return table_.name(column); }

    bool could_hold_ids(Index column, bool leads) const {
        const bool named_otherwise =
            names_time(name(column)) || (names_measure(name(column)) && !values_[column].is_text());
        // Among the first two, "t" and "w" are letters like "u" and "v".
        if (named_otherwise && (!leads || name(column).size() > 1)) return false;
        if (holds_dates(table_.sample(), column) || table_.sample()[0][column].starts_with('{'))
            return false;
        return leads || !values_[column].is_fraction() ||
               values_.likeness(table_.columns()[1], column) >= alike;
    }

    bool is_flawed(Index column) const {
        const ColumnValues& values = values_[column];
        return (values.never_repeats() && values_.rows() >= telling_rows) || values.is_fraction() ||
               names_relation(name(column)) ||
               (!names_things(name(column)) && holds_times(table_.sample(), column));
    }

    // A few words, beside many nodes.
    bool is_kind_of_edge(Index column, Index nodes) const {
        return values_[column].is_text() && 2 * values_[column].count() <= values_[nodes].count() &&
               !names_things(name(column));
    }

    bool numbers_rows(Index first, Index second, Index third) const {
        if (first == table_.columns()[0] && table_.has_index_column()) return true;
        if (!table_.has_header()) return counts_unnamed_rows(first, second, third);
        if (!names_row_number(name(first)) || names_reference(name(second))) return false;
        if (table_.is_named(first, {"id"}) && table_.is_named(second, {"id"})) return false;
        const bool is_node = values_[first].is_text() && values_.likeness(first, second) >= alike;
        return !is_node &&
               (values_[first].never_repeats() || table_.is_named(first, {"id", "edgeid"}));
    }

    bool counts_unnamed_rows(Index first, Index second, Index third) const {
        const Sample rows = table_.sample();
        if (rows.size() < 2 || !counts_rows(rows, first)) return false;
        return (!is_numeric(rows, second) && !is_numeric(rows, third)) ||
               std::ranges::all_of(rows,
                                   [&](const SampleRow& row) { return row[first] == row[second]; });
    }

    Index fewest_ids(EdgeEnds ends) const {
        return std::min(values_[ends.source].count(), values_[ends.target].count());
    }
    bool are_opposites(EdgeEnds ends) const {
        return name_opposite_ends(name(ends.source), name(ends.target));
    }

    // Whether `rival` looks more like the ends than the first two do.
    bool contends(EdgeEnds rival, EdgeEnds first) const {
        const double base = values_.likeness(first.source, first.target);
        const bool counter = values_[first.source].never_repeats() &&
                             values_[first.source].is_integer() && rival.source != first.source &&
                             !values_[rival.source].never_repeats();
        const bool named = are_opposites(rival) && (base < alike || counter);
        const bool text = values_[rival.source].is_text();
        const double likeness = values_.likeness(rival.source, rival.target);
        const bool enough = text ? values_.rows() >= 2 && fewest_ids(rival) >= 2
                                 : values_.rows() >= telling_rows && fewest_ids(rival) >= 3;
        const bool more_alike =
            enough && likeness >= alike && likeness > (counter ? base + 0.1 : 1.5 * base);
        if (!named && !more_alike) return false;
        if (rival.source > first.target) {  // Or are they two properties of each edge?
            if (names_things(name(first.source)) && names_things(name(first.target)) &&
                !values_[first.source].never_repeats())
                return false;
            const bool flawed = is_flawed(first.source) || is_flawed(first.target);
            return (flawed && fewest_ids(rival) >= telling_rows) ||
                   ((named || text) && fewest_ids(rival) > fewest_ids(first));
        }
        // Ratings and counts are small integers, as the ids of a small graph are.
        const Index odd = rival.source == first.source ? first.target : first.source;
        const Index last = values_[rival.target].count();
        return named || text || last >= 2 * values_[odd].count() ||
               (last > 10 && likeness >= 0.9) || (last >= telling_rows && is_flawed(odd));
    }

    std::optional<EdgeEnds> rival_of(EdgeEnds first) const {
        return first_pair(open_, [&](EdgeEnds rival) {
            return rival.target != first.target && contends(rival, first);
        });
    }

    // Each row's number, and then an earlier row's.
    bool could_be_tree(EdgeEnds ends) const {
        return counts_rows(table_.sample(), ends.source) &&
               std::ranges::all_of(table_.sample(), [&](const SampleRow& row) {
                   const std::optional<Index> parent = plain_integer(row[ends.target]);
                   return parent && parent <= plain_integer(row[ends.source]);
               });
    }

    // The one of the first two columns that is no end, if any.
    std::optional<Index> stray_column() const {
        const EdgeEnds first{open_[0], open_[1]};
        if (numbers_rows(first.source, first.target, open_[2])) return first.source;
        const std::string letters = letters_of(name(first.source));  // "gene1" and "gene2".
        if (are_opposites(first) ||
            (letters.size() > 1 && letters == letters_of(name(first.target))))
            return {};
        const std::optional<EdgeEnds> rival = rival_of(first);
        if (!rival) return stray_without_rival(first, open_[2]);
        const bool convincing =
            values_.rows() >= telling_rows && !could_be_tree(first) &&
            values_.likeness(rival->source, rival->target) >= much_alike &&
            (values_[rival->source].is_text() || fewest_ids(*rival) >= telling_rows);
        const bool triples = !table_.has_header() && rival->source == first.source &&
                             values_[rival->source].is_text();
        if (convincing && triples) return first.target;
        for (const Index odd : {first.source, first.target}) {
            if (odd == rival->source) continue;
            if (are_opposites(*rival) || names_relation(name(odd)) ||
                (convincing && (is_flawed(odd) || is_kind_of_edge(odd, rival->source))))
                return odd;
        }
        ask_which(*rival, first);
    }

    // Ends of two kinds have no values in common, so only what the other columns are can tell.
    std::optional<Index> stray_without_rival(EdgeEnds first, Index third) const {
        const ColumnValues& next = values_[third];
        if (names_relation(name(first.target)) && (next.is_text() || names_things(name(third))))
            return first.target;
        if (!table_.has_header() && values_.rows() >= 5 &&
            counts_rows(table_.sample(), first.source) && next.is_integer() && next.count() > 1 &&
            !values_[first.target].never_repeats())
            ask_which({first.target, third}, first);
        if (values_[first.target].is_text() && next.is_integer() &&
            letters_of(name(third)).ends_with("id") && !names_things(name(first.target)))
            ask_which({first.source, third}, first);
        const double base = values_.likeness(first.source, first.target);
        if (values_.rows() < telling_rows || (base >= alike && values_[first.source].is_text()) ||
            names_reference(name(first.target)))
            return {};
        const bool holds_ids = !next.never_repeats() && next.count() >= 3 &&
                               !names_relation(name(third)) &&
                               (names_things(name(third)) || (next.is_text() && base < 0.1));
        const Index few = values_[first.target].count();
        const bool could_be_end = table_.has_header()
                                      ? letters_of(name(third)).ends_with("id") &&
                                            !letters_of(name(first.target)).ends_with("id")
                                      : next.is_integer() && !holds_times(table_.sample(), third);
        const bool has_handful = could_be_end && !next.never_repeats() &&
                                 !values_[first.source].never_repeats() && few <= 10 &&
                                 8 * few <= std::min(next.count(), values_[first.source].count());
        if (has_handful || (holds_ids && is_kind_of_edge(first.target, first.source) &&
                            is_kind_of_edge(first.target, third)))
            ask_which({first.source, third}, first);
        const bool row_ids =
            holds_ids && values_[first.source].never_repeats() && base < much_alike;
        if ((row_ids || starts_with_unix_time(first, third)) &&
            !values_[first.target].never_repeats())
            ask_which({first.target, third}, first);
        return {};
    }

    bool starts_with_unix_time(EdgeEnds first, Index third) const {
        const auto is_time = [&](Index column) {
            const ColumnValues& values = values_[column];
            return values.is_integer() &&
                   ((values.least >= 800'000'000 && values.most <= 2'200'000'000) ||
                    (values.least >= 800'000'000'000 && values.most <= 2'200'000'000'000));
        };
        return !table_.has_header() && is_time(first.source) && !is_time(first.target) &&
               !is_time(third) && values_[third].count() > 10;
    }

    const Table& table_;
    const Reading& reading_;
    EdgeEvidence values_;
    std::vector<Index> candidates_;  // The columns that could hold ids.
    std::vector<Index> open_;        // Those that may still be ends.
};

EdgeEnds ends_from_flags(const Table& table, const Reading& reading,
                         std::optional<EdgeEnds> named) {
    const InputOptions& options = reading.options;
    const std::vector<Index>& columns = table.columns();
    const bool has_source = !options.source_column.empty();
    const bool has_target = !options.target_column.empty();
    EdgeEnds ends = named.value_or(EdgeEnds{columns[0], columns[1]});
    if (has_source) ends.source = table.require("source-column", options.source_column);
    if (has_target) ends.target = table.require("target-column", options.target_column);
    if (named || (has_source && has_target)) return ends;
    const EndFinder finder(table, reading);
    if (has_source) {
        const auto following = std::ranges::upper_bound(columns, ends.source);
        ends.target =
            finder.partner_of(ends.source, following != columns.end() ? *following : columns[0]);
    } else {
        const bool numbered =
            columns.size() > 2 && ends.target != columns[1] &&
            (table.has_index_column() || names_row_number(table.name(columns[0])));
        ends.source =
            finder.partner_of(ends.target, columns[numbered || ends.target == columns[0] ? 1 : 0]);
    }
    return ends;
}

}  // namespace

void claim_ends(const Table& table, Reading& reading, Schema& schema) {
    const InputOptions& options = reading.options;
    const std::vector<Index>& columns = table.columns();
    if (columns.size() < 2)
        throw InputError(
            "line {}: expected two ids, found {}; if a character separates them, name it with "
            "--delimiter",
            table.sample()[0].line, in_quotes(table.sample()[0].text));
    std::optional<EdgeEnds> ends = ends_by_name(table);
    const Certainty unless_given =
        ends || columns.size() == 2 ? Certainty::evident : Certainty::guessed;
    if (!ends && reading.parquet && reading.parquet->index.size() == 2) {
        const std::optional<Index> source = table.find(reading.parquet->index[0]);
        const std::optional<Index> target = table.find(reading.parquet->index[1]);
        if (source && target) ends = {*source, *target};
    }
    if (options.names_ends()) ends = ends_from_flags(table, reading, ends);
    // Where each side counts from 1, values in common mean nothing.
    const bool numbered_apart = (options.bipartite || reading.parts.remembered.sides) &&
                                !table.has_header() && is_numeric(table.sample(), columns[0]) &&
                                is_numeric(table.sample(), columns[1]) &&
                                (columns.size() == 3 || reading.parts.remembered.sides);
    if (!ends && columns.size() > 2 && !numbered_apart) {
        const std::optional<Index> taken =
            options.relation_column.empty() ? std::nullopt : table.find(options.relation_column);
        EndFinder finder(table, reading, taken);
        if (options.format.empty() && !taken) finder.refuse_even_neighbour_lists();
        ends = finder.find();
    }
    if (!ends) {
        ends = {columns[0], columns[1]};
        for (const Index column : {ends->source, ends->target})
            if (holds_dates(table.sample(), column))
                reading.note(
                    "took the dates in {} for nodes; see --source-column and --target-column",
                    table.describe(column));
    }
    if (ends->source == ends->target)
        throw InputError("both ends would be {}; give --source-column and --target-column",
                         table.describe(ends->source));
    schema.claim(Meaning::source, ends->source,
                 options.source_column.empty() ? unless_given : Certainty::given);
    schema.claim(Meaning::target, ends->target,
                 options.target_column.empty() ? unless_given : Certainty::given);
}

}  // namespace ucmf::formats
