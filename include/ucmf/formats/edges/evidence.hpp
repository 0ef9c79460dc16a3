// What the names and the values of an edge list's columns say of their meaning.
#pragma once

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {

bool names_weight(std::string_view name);
bool names_time(std::string_view name);
/// A weight, or another figure such as an amount or a distance.
bool names_measure(std::string_view name);
bool names_relation(std::string_view name);
/// "transaction_id", "Interaction ID" or "no".
bool names_row_number(std::string_view name);
/// "parent_id" or "manager": a column that points at other rows' ids.
bool names_reference(std::string_view name);
/// It ends in "id", or is a known kind of thing such as "movie".
bool names_things(std::string_view name);

/// "from_zone" and "to_zone", or "sender" and "receiver".
bool name_opposite_ends(std::string_view first, std::string_view second);

/// "x_id" and "y_id", or "Gene A" and "Gene B".
bool name_twins(std::string_view first, std::string_view second);

enum class Kinds { one, perhaps_two, likely_two, two };

/// Two for "user_id" and "item_id", but one for "user" and "friend". The others are for
/// words that we do not know.
Kinds kinds_named(std::string_view first, std::string_view second);

/// "user" for "userId", "User ID" and "users".
std::string thing_named(std::string_view name);

/// From some thousands of rows all over the file.
struct ColumnValues {
    std::vector<std::uint64_t> distinct;  ///< Sorted: whole numbers, and hashes of the rest.
    Index filled = 0;
    Index integers = 0;
    Index fractions = 0;
    Index zeros = 0;
    Index least = std::numeric_limits<Index>::max();  ///< Of the integers.
    Index most = std::numeric_limits<Index>::min();
    std::optional<std::string> prefix;  ///< What all the texts start with.

    Index count() const { return std::ssize(distinct); }
    bool never_repeats() const { return count() == filled; }
    bool is_integer() const { return integers > 0 && 10 * integers >= 9 * filled; }
    bool is_fraction() const { return 2 * fractions > filled; }
    bool is_text() const { return 2 * (integers + fractions) < filled; }
};

class EdgeEvidence {
public:
    static constexpr Index most_columns = 64;

    explicit EdgeEvidence(const Table& table);

    Index rows() const { return rows_; }
    const ColumnValues& operator[](Index column) const { return columns_[column]; }
    /// From 0 to 1: how much two columns look like ids of the same nodes.
    double likeness(Index first, Index second) const;

private:
    std::vector<ColumnValues> columns_;
    Index rows_ = 0;
    bool is_whole_ = false;
};

/// Years, dates written as 20240131, seconds or less since 1970, or ticks that only ever rise.
bool holds_times(Sample rows, Index column);
bool holds_dates(Sample rows, Index column);

/// A finite number, or true, false, yes or no.
std::optional<float> weight_in(std::string_view field);
/// The columns of those after the ends that have no meaning yet, and hold no times.
std::vector<Index> possible_weights(const Table& table, const Schema& schema);

/// Weighs all of that, and claims the source and the target.
void claim_ends(const Table& table, Reading& reading, Schema& schema);

}  // namespace ucmf::formats
