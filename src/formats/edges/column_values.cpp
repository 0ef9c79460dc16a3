#include "ucmf/formats/edges/evidence.hpp"

namespace ucmf::formats {
namespace {

void add_to_column(std::string_view field, ColumnValues& column) {
    std::optional<Index> integer = plain_integer(field);
    if (!integer && is_missing(field)) return;
    if (!integer) integer = whole_number(field);
    ++column.filled;
    column.distinct.push_back(integer ? *integer : std::hash<std::string_view>()(field));
    if (integer) {
        ++column.integers;
        column.zeros += *integer == 0;
        column.least = std::min(column.least, *integer);
        column.most = std::max(column.most, *integer);
    } else if (field.find_first_of(".,") != npos && is_number(field)) {
        ++column.fractions;
    } else {
        if (!column.prefix) column.prefix = field.substr(0, field.find_first_of("0123456789"));
        column.prefix->erase(std::ranges::mismatch(*column.prefix, field).in1,
                             column.prefix->end());
    }
}

double overlap_of_ranges(const ColumnValues& first, const ColumnValues& second) {
    const auto length = [](Index from, Index to) {
        return static_cast<double>(to) - static_cast<double>(from);
    };
    const double common =
        length(std::max(first.least, second.least), std::min(first.most, second.most));
    return common <= 0 ? 0
                       : common / length(std::min(first.least, second.least),
                                         std::max(first.most, second.most));
}

}  // namespace

EdgeEvidence::EdgeEvidence(const Table& table) : columns_(std::min(table.width(), most_columns)) {
    is_whole_ = table.survey([&](const Tokenizer& row) {
        ++rows_;
        for (Index column = 0; column < std::ssize(columns_); ++column)
            add_to_column(row[column], columns_[column]);
    });
    for (ColumnValues& column : columns_) {
        std::vector<std::uint64_t>& values = column.distinct;
        std::sort(values.begin(), values.end());
        values.erase(std::unique(values.begin(), values.end()), values.end());
    }
}

// Texts do not meet by chance, so a few in common are enough. Small integers do, so their sets must
// be much the same. A sample of a large graph has few ids twice, and its ranges or prefixes tell.
double EdgeEvidence::likeness(Index first, Index second) const {
    const ColumnValues& one = columns_[first];
    const ColumnValues& other = columns_[second];
    if (one.filled == 0 || other.filled == 0) return 0;
    std::vector<std::uint64_t> in_both;
    std::ranges::set_intersection(one.distinct, other.distinct, std::back_inserter(in_both));
    const auto shared = static_cast<double>(in_both.size());
    if (one.is_text() && other.is_text()) {
        const double share =
            std::min(1.0, 2 * shared / static_cast<double>(std::min(one.count(), other.count())));
        const bool akin = shared >= 5 || (one.prefix == other.prefix && !one.prefix->empty());
        return !is_whole_ && akin ? 1 : share;
    }
    const double cosine = shared / std::sqrt(static_cast<double>(one.count() * other.count()));
    const bool by_range = !is_whole_ && one.is_integer() && other.is_integer();
    return by_range ? std::max(cosine, overlap_of_ranges(one, other)) : cosine;
}

bool holds_times(Sample rows, Index column) {
    std::vector<double> values;
    for (const SampleRow& row : rows)
        if (is_number(row[column])) values.push_back(*real_number(row[column]));
    if (values.empty()) return false;
    if (values.size() >= 30 && std::ranges::is_sorted(values) &&
        values.back() - values.front() >= 1000)
        return true;
    std::ranges::sort(values);
    const auto all_within = [&](double least, double most) {
        return values.front() >= least && values.back() <= most;
    };
    return all_within(1900, 2100) || all_within(19000101, 21001231) ||
           values[values.size() / 2] >= 1e8;
}

bool holds_dates(Sample rows, Index column) {
    return 2 * count_fields(rows, column, is_date) > std::ssize(rows);
}

}  // namespace ucmf::formats
