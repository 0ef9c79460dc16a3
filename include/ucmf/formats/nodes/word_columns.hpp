// Two passes over cells. The first takes every plain number, which is all of most wide tables. The
// second is for the columns that have anything else, and finds out what they hold.
#pragma once

#include "ucmf/formats/nodes/cells.hpp"

namespace ucmf::formats {

struct ColumnTally {
    Index missing = 0;
    Index nonzero = 0;
    Index words = 0;  ///< Cells that are neither missing nor a plain number.
    DecimalExamples decimals;
};

struct NumberSurvey {
    SparseMatrix numbers;  ///< With NaN for a missing cell, and nothing for a word.
    std::vector<ColumnTally> tallies;
};

NumberSurvey survey_numbers(const Cells& cells);

/// The distinct cells of a column, in the order in which they come.
struct Dictionary {
    std::deque<std::string> values;
    std::vector<Index> counts;
    std::vector<Index> first_rows;
    std::vector<std::int32_t> codes;  ///< Each row's place among the values.
};

/// One for each of `columns`.
std::vector<Dictionary> collect_words(const Cells& cells, std::span<const Index> columns);

enum class WordKind { nothing, numbers, dates, free_text, categories };

/// In a column of numbers, a cell that says there is none: "?", "-", "unknown", or a missing one.
bool stands_for_no_number(std::string_view cell);

/// `counts` says how often each of the distinct `values` occurs.
WordKind kind_of_words(const std::deque<std::string>& values, std::span<const Index> counts);

/// Each value as a number, or NaN for none. `elsewhere` is from the table's plain columns.
/// Throws InputError, with the place and the remedy, for a value that is no number.
std::vector<float> numbers_of_words(const Dictionary& words, const CellColumn& column,
                                    const Cells& cells, const DecimalExamples& elsewhere);

/// Gives `rule` the unit of a column of numbers, if its cells show one or the lack of one.
void find_unit(const Dictionary& words, std::span<const float> numbers, ColumnRule& rule);

/// A rule with the column's commonest values. It lacks a name, and says nothing of empty cells.
ColumnRule category_rule(const Dictionary& words);

/// Each value's place among the rule's: one past the last for any other, and NaN if it is missing.
std::vector<float> places_of_words(const Dictionary& words, const ColumnRule& rule);

}  // namespace ucmf::formats
