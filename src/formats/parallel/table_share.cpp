// Each rank takes the plain numbers out of its share of a table's lines, and leaves a 0 for each.
// Rank 0 gets those thinned lines, behind a start that is left whole for its guesses.
#include "ucmf/core/pulse.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/nodes/cells.hpp"
#include "ucmf/formats/parallel/feature_share.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

// More than the rows on which a table's guesses rest.
constexpr Index start_bytes = 2 << 20;
constexpr Index fewest_columns = 4;

// NaN if it is missing, and nothing if only the whole column could tell what it means.
std::optional<float> plain_number(std::string_view cell) {
    const std::optional<double> read = real_number(cell);
    if (!read) return is_missing(cell) ? std::optional(NAN) : std::nullopt;
    const auto number = static_cast<float>(*read);
    if (std::isinf(number) || cell.find(',') != npos) return {};
    return number == 0 ? 0 : number;  // Not -0.
}

// Those that are worth taking out. Zeros would take more room as floats than they do as text.
std::vector<ColumnElsewhere> columns_of_numbers(const Table& table, const Schema& schema) {
    const Sample rows = table.sample();
    std::vector<ColumnElsewhere> columns;
    for (const Index column : schema.columns(Meaning::feature))
        if (count_fields(rows, column, plain_number) == std::ssize(rows) &&
            is_numeric(rows, column) && !is_named_like_ids(std::string(table.name(column))) &&
            4 * count_fields(rows, column, [](auto cell) { return cell != "0"; }) >=
                std::ssize(rows))
            columns.push_back({column});
    return columns;
}

class TableShare {
public:
    explicit TableShare(const InputOptions& options) : reading_(options, parts_, Given::features) {}

    /// On rank 0. False if there is nothing to share.
    bool read_start() {
        text_ = SlicedText::of(reading_.path);
        if (text_.bytes() < 2 * start_bytes) return false;
        for (const Range slice : text_.slices({0, start_bytes}))
            thinned_ += text_.read(slice, reading_);
        details_ = reading_.details;
        Table table(thinned_, hints_for(reading_), reading_);
        schema_ = guess_feature_schema(table, reading_);
        share_.summary.columns = columns_of_numbers(table, schema_);
        if (share_.width() < fewest_columns) return false;
        while (table.next())
            for (const ColumnElsewhere& column : share_.summary.columns) take(table.row(), column);
        return table.sample().back().line < table.row().line();
    }

    /// Collective.
    void broadcast_layout(const Communicator& comm) {
        text_.broadcast(comm, schema_.header);
        comm.broadcast_value(schema_.syntax);
        comm.broadcast(schema_.header);
        comm.broadcast(share_.summary.columns);
    }

    void read_share(int rank, int ranks) {
        const Range bytes = Range{start_bytes, text_.bytes()}.share(rank, ranks);
        for (const Range slice : text_.slices(bytes)) {
            lone_pulse(slice.first - bytes.first, bytes.size());
            thin(text_.read(slice, reading_));
        }
    }

    /// Collective.
    FeatureShare finish(const Communicator& comm) {
        share_.summary.rows = comm.sum(share_.rows());
        tally(comm);
        find_medians(comm);
        const std::vector<char> all = comm.gather<char>(std::exchange(thinned_, {}));
        share_.summary.read_the_rest = [text = std::string(all.begin(), all.end()),
                                        details = details_,
                                        parquet = reading_.parquet](Reading& reading) mutable {
            reading.details = details;
            reading.parquet = parquet;
            const bool is_needed_again = reading.given == Given::features &&
                                         reading.options.split == reading.options.features;
            const std::string_view format = read_bytes(
                {is_needed_again ? text : std::exchange(text, {}), false, true}, reading);
            if (reading.given == Given::features) reading.details.emplace_back("by all ranks");
            return format;
        };
        return std::move(share_);
    }

private:
    float take(const Tokenizer& row, const ColumnElsewhere& column) {
        const std::optional<float> number = plain_number(row[column.place]);
        if (!number) row.fail("a number is not plain");
        return share_.numbers.emplace_back(*number);
    }

    // A column's first decimal point stays, since it tells what the commas of other columns mean.
    void thin(std::string_view lines) {
        std::vector<DecimalExamples> shown(share_.width());
        const char* copied = lines.data();
        Tokenizer row(lines, schema_.syntax);
        while (row.next()) {
            // A quoted field could hold line ends, and a slice could start inside it.
            if (row.whole_line().find('\n') != npos) row.fail("it spans lines");
            if (std::ranges::all_of(row.fields(), is_missing) ||
                std::ranges::equal(row.fields(), schema_.header))
                continue;
            for (Index at = 0; at < share_.width(); ++at) {
                const ColumnElsewhere& column = share_.summary.columns[at];
                if (std::isnan(take(row, column))) continue;
                const std::string_view cell = row[column.place];
                if (shown[at].with_point.empty()) {
                    shown[at].add(cell, schema_.syntax.delimiter, [] { return ""; });
                    if (!shown[at].with_point.empty()) continue;
                }
                thinned_.append(copied, cell.data()).push_back('0');
                copied = cell.data() + cell.size();
            }
        }
        if (row.doubtful_comments() > 0) row.fail("a comment could be a row");
        thinned_.append(copied, lines.data() + lines.size());
    }

    void for_each_number(auto visit) const {
        for (auto number = share_.numbers.begin(); number != share_.numbers.end();)
            for (Index column = 0; column < share_.width(); ++column) visit(column, *number++);
    }

    // Collective.
    void tally(const Communicator& comm) {
        std::vector<Index> missing(share_.width());
        std::vector<Index> zeros(share_.width());
        for_each_number([&](Index column, float number) {
            missing[column] += Index{std::isnan(number)};
            zeros[column] += Index{number == 0};
        });
        comm.reduce_each<Index>(missing);
        comm.reduce_each<Index>(zeros);
        for (Index at = 0; at < share_.width(); ++at) {
            share_.summary.columns[at].missing = missing[at];
            share_.summary.columns[at].nonzero = share_.summary.rows - missing[at] - zeros[at];
        }
    }

    // Collective. Exactly, a byte at a time, on bits that sort as their floats do.
    void find_medians(const Communicator& comm) {
        constexpr std::uint32_t sign = 1U << 31;
        std::vector<ColumnElsewhere>& columns = share_.summary.columns;
        std::vector<Index> to_pass = mapped(columns, [&](const ColumnElsewhere& column) {
            return (share_.summary.rows - column.missing - 1) / 2;
        });
        std::vector<std::uint32_t> found(columns.size());
        for (int shift = 24; shift >= 0; shift -= 8) {
            std::vector<Index> counts(256 * columns.size());
            for_each_number([&](Index column, float number) {
                const auto bits = std::bit_cast<std::uint32_t>(number);
                const std::uint32_t high = (bits >= sign ? ~bits : bits | sign) >> shift;
                if (high >> 8 == found[column] && !std::isnan(number))
                    ++counts[256 * column + (high & 255)];
            });
            comm.reduce_each<Index>(counts);
            for (std::size_t at = 0; at < columns.size(); ++at) {
                std::uint32_t byte = 0;
                while (byte < 255 && to_pass[at] >= counts[256 * at + byte])
                    to_pass[at] -= counts[256 * at + byte++];
                found[at] = found[at] << 8 | byte;
            }
        }
        for (std::size_t at = 0; at < columns.size(); ++at)
            columns[at].median =
                std::bit_cast<float>(found[at] >= sign ? found[at] ^ sign : ~found[at]);
    }

    GraphParts parts_;
    Reading reading_;
    SlicedText text_;
    Schema schema_;
    std::vector<std::string> details_;
    std::string thinned_;
    FeatureShare share_;
};

}  // namespace

std::optional<FeatureShare> read_table_share(const Communicator& comm,
                                             const InputOptions& options) {
    TableShare table(options);
    if (!goes_well(comm, [&] { return !comm.is_root() || table.read_start(); })) return {};
    table.broadcast_layout(comm);
    const bool are_plain = goes_well(comm, [&] {
        table.read_share(comm.rank(), comm.size());
        return true;
    });
    if (!are_plain) return {};
    return table.finish(comm);
}

}  // namespace ucmf::formats
