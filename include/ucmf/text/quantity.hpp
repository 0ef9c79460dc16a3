// Numbers and dates as people and spreadsheets show them.
#pragma once

#include "ucmf/text/words.hpp"

namespace ucmf::text {

enum class DecimalMark { unknown, point, comma };

/// A number with a sign of currency, a percent sign, a unit or grouped digits: "-$1,200.50",
/// "12,5 %", "(300)", "70 kg". A plain number is one too.
struct Quantity {
    std::string digits;  ///< With their points and commas.
    std::string unit;
    bool negative = false;

    static std::optional<Quantity> from(std::string_view field);

    bool is_money() const;
    /// Whether the unit is letters that name no currency, so that "3rd" may be just a name.
    bool has_doubtful_unit() const { return !unit.empty() && unit != "%" && !is_money(); }
    /// What the digits show. Unknown without a mark, and for "1,250" and "1.250".
    DecimalMark shown_mark() const;
    /// None if the digits do not fit the mark, or need one that is unknown. 5% is 0.05.
    std::optional<double> value(DecimalMark mark) const;
};

/// How the numbers of a table, or of one column, are written: the first with each mark.
struct DecimalExamples {
    std::string with_point;
    std::string with_comma;
    bool comma_is_decimal = false;  ///< One of them can be no thousands separator.

    /// `place` gives words such as "on line 3", and is called only for a new example.
    template <class Place>
    void add(std::string_view number, char delimiter, const Place& place) {
        if (std::string* example = vacancy_for(number, delimiter))
            *example = in_quotes(number) + " " + place();
    }
    void merge(const DecimalExamples& other);
    /// Throws InputError where the numbers could be read in two ways.
    void check() const;

private:
    std::string* vacancy_for(std::string_view number, char delimiter);
};

/// A date, a time of day, or both.
bool is_date(std::string_view field);

}  // namespace ucmf::text
