// What a single field of a file says.
#pragma once

#include <initializer_list>

#include "ucmf/core/lists.hpp"

namespace ucmf::text {

inline constexpr std::size_t npos = std::string_view::npos;

/// An integer in the one spelling that we would print: so not 007, +7 or 7.0.
inline std::optional<Index> plain_integer(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative) text.remove_prefix(1);
    if (text.empty() || text.size() > 19) return {};
    if (text[0] == '0' && (negative || text.size() > 1)) return {};
    std::uint64_t value = 0;
    for (const char character : text) {
        const auto digit = static_cast<unsigned char>(character - '0');
        if (digit > 9) return {};
        value = value * 10 + digit;
    }
    if (value >> 63 != 0) return {};
    return negative ? -static_cast<Index>(value) : static_cast<Index>(value);
}

/// A plain integer, or one that passed through floating point: 3.0, 3,0, 1e+05 or 3.000e+00.
std::optional<Index> whole_number(std::string_view text);

/// Any number, with a decimal point or comma. It may be infinite or NaN.
std::optional<double> real_number(std::string_view text);

/// A finite number.
bool is_number(std::string_view text);

/// 0, 1, true or false.
std::optional<bool> truth_value(std::string_view text);

/// Empty, or a word for no value such as NA.
bool is_missing(std::string_view text);

/// Such as #REF!.
bool is_spreadsheet_error(std::string_view text);

std::string lower_case(std::string_view text);

/// A heading as RecBole, Neo4j and Neptune write them: "weight:int" or ":START_ID(Person)".
struct TypedName {
    explicit TypedName(std::string_view heading);

    std::string_view name;  ///< "weight" or "START_ID". All of a heading without a type.
    std::string type;       ///< In lower case: "int" or "start_id".
    std::string_view id_space;
};

/// Only the letters of the name, in lower case, so that "Node_ID" and "node id 2" compare equal.
std::string letters_of(std::string_view text);

/// The words of a column's name in lower case: "from", "node" and "id" for "FromNodeID_2".
std::vector<std::string> words_of(std::string_view name);

/// The same for texts that differ only in letter case or in Unicode form.
std::string folded(std::string_view text);

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words);

/// For messages: in quotes, and shortened if long.
std::string in_quotes(std::string_view text);
/// The same for the first few of `names`.
std::string quoted_list(const std::vector<std::string>& names);

/// An item of a Python list without its quotes, if it has any.
std::string_view unquoted(std::string_view item);

}  // namespace ucmf::text
