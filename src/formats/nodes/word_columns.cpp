#include "ucmf/formats/nodes/word_columns.hpp"

#include <cctype>

namespace ucmf::formats {
namespace {

// A spreadsheet may save the code 7 as 7.0, where its column has an empty cell.
std::string category_name(const std::string& cell) {
    const std::optional<Index> number = whole_number(cell);
    return number ? std::to_string(*number) : cell;
}

// Such as the ISBN 043965548X, among others that are all digits.
bool is_code(const std::string& cell) {
    const auto is_letter_or_digit = [](unsigned char byte) { return std::isalnum(byte) != 0; };
    return cell.size() >= 5 && !real_number(cell) &&
           std::ranges::all_of(cell, is_letter_or_digit) &&
           cell.find_first_of("0123456789") != npos;
}

struct NumberColumn {
    const Dictionary& words;
    const CellColumn& column;
    const Cells& cells;
    std::vector<std::optional<Quantity>> quantities = mapped(words.values, Quantity::from);

    std::vector<float> read(const DecimalExamples& elsewhere) const {
        check_units();
        const DecimalMark mark = decimal_mark(elsewhere);
        std::vector<float> numbers;
        for (std::size_t at = 0; at < quantities.size(); ++at) {
            const std::string& cell = words.values[at];
            std::optional<double> number =
                quantities[at] ? quantities[at]->value(mark) : real_number(cell);
            if (!number && !quantities[at]) number = truth_value(cell);
            if (stands_for_no_number(cell)) {
                number = NAN;
            } else if (!number || !std::isfinite(static_cast<float>(*number))) {
                fail(at, "a finite number like the others");
            }
            numbers.push_back(static_cast<float>(*number));
        }
        return numbers;
    }

    [[noreturn]] void fail(std::size_t at, const std::string& expected) const {
        const std::string flags =
            fmt::format("say --ignore-columns {0} or --categorical-columns {0}", column.choice);
        throw InputError("{}: expected {} in {}, found {}; mend or empty the cell, or {}",
                         cells.place_of(words.first_rows[at]), expected, column.description,
                         in_quotes(words.values[at]),
                         column.remedy.empty() ? flags : column.remedy);
    }

    // "$5" may stand beside "7", but 7 beside "5%" could be 7% or 700%.
    void check_units() const {
        const auto dressed = std::ranges::find_if(
            quantities, [](const auto& quantity) { return quantity && !quantity->unit.empty(); });
        if (dressed == quantities.end()) return;
        const Quantity& first = **dressed;
        const std::size_t first_at = dressed - quantities.begin();
        for (std::size_t at = 0; at < quantities.size(); ++at) {
            const std::optional<Quantity>& other = quantities[at];
            if (!other || other->unit == first.unit ||
                (other->unit.empty() && (first.is_money() || other->digits == "0")))
                continue;
            if (first.has_doubtful_unit() && other->unit.empty())
                fail(first_at, "a finite number like the others");
            fail(at, "the unit of " + in_quotes(words.values[first_at]));
        }
    }

    DecimalMark decimal_mark(const DecimalExamples& elsewhere) const {
        for (const std::optional<Quantity>& quantity : quantities)
            if (quantity && quantity->shown_mark() != DecimalMark::unknown)
                return quantity->shown_mark();
        if (elsewhere.comma_is_decimal) return DecimalMark::comma;
        for (std::size_t at = 0; at < quantities.size(); ++at) {
            if (!quantities[at] || quantities[at]->value(DecimalMark::unknown)) continue;
            const Quantity& doubtful = *quantities[at];
            const bool money = doubtful.is_money();
            const bool has_comma = doubtful.digits.find(',') != npos;
            if (!elsewhere.with_point.empty() || (money && has_comma)) return DecimalMark::point;
            if (cells.delimiter == ';' && (has_comma || money)) return DecimalMark::comma;
            if (has_comma)
                fail(at,
                     "a number whose comma is plainly a decimal comma or a thousands separator");
        }
        return DecimalMark::point;
    }
};

}  // namespace

NumberSurvey survey_numbers(const Cells& cells) {
    NumberSurvey survey{{{}, std::ssize(cells.columns)},
                        std::vector<ColumnTally>(cells.columns.size())};
    SparseMatrix& numbers = survey.numbers;
    const auto place = [&] { return "at " + cells.place_of(numbers.rows()); };
    cells.for_each_row([&](std::span<const std::string_view> row) {
        for (std::int32_t column = 0; column < numbers.width; ++column) {
            const std::string_view cell = row[column];
            if (cell == "0") continue;
            ColumnTally& tally = survey.tallies[column];
            std::optional<double> read = real_number(cell);
            if (read) {
                tally.decimals.add(cell, cells.delimiter, place);
            } else if (is_missing(cell)) {
                read = NAN;
            } else if (cell.size() <= 5) {
                read = truth_value(cell);
            }
            const auto value = static_cast<float>(read.value_or(HUGE_VAL));
            if (value == 0) continue;
            ++(std::isinf(value) ? tally.words : std::isnan(value) ? tally.missing : tally.nonzero);
            if (!std::isinf(value)) numbers.add(column, value);
        }
        numbers.end_row();
    });
    return survey;
}

std::vector<Dictionary> collect_words(const Cells& cells, std::span<const Index> columns) {
    std::vector<Dictionary> dictionaries(columns.size());
    if (columns.empty()) return dictionaries;
    std::vector<std::unordered_map<std::string_view, std::int32_t>> codes(columns.size());
    cells.for_each_row([&](std::span<const std::string_view> row) {
        for (std::size_t at = 0; at < columns.size(); ++at) {
            Dictionary& words = dictionaries[at];
            auto found = codes[at].find(row[columns[at]]);
            if (found == codes[at].end()) {
                const std::string& value = words.values.emplace_back(row[columns[at]]);
                found = codes[at].emplace(value, words.counts.size()).first;
                words.counts.push_back(0);
                words.first_rows.push_back(std::ssize(words.codes));
            }
            ++words.counts[found->second];
            words.codes.push_back(found->second);
        }
    });
    return dictionaries;
}

bool stands_for_no_number(std::string_view cell) {
    return is_missing(cell) ||
           (cell.size() <= 8 &&
            is_one_of(lower_case(cell),
                      {"?", "-", "--", "–", "—", ".", "na", "n/a", "n.a.", "nan", "-nan", "nil",
                       "none", "null", "unknown", "missing", "\\n"}));
}

WordKind kind_of_words(const std::deque<std::string>& values, std::span<const Index> counts) {
    Index filled = 0;
    Index distinct = 0;
    Index numbers = 0;
    Index with_letters = 0;
    Index dates = 0;
    Index codes = 0;
    std::set<std::string> letters;
    for (std::size_t at = 0; at < values.size(); ++at) {
        const std::string& value = values[at];
        if (stands_for_no_number(value)) continue;
        filled += counts[at];
        ++distinct;
        const std::optional<Quantity> quantity = Quantity::from(value);
        codes += Index{is_code(value)};
        if (is_date(value)) {
            dates += counts[at];
        } else if (quantity && quantity->has_doubtful_unit()) {
            with_letters += counts[at];
            letters.insert(quantity->unit);
        } else if (quantity || real_number(value) || truth_value(value)) {
            numbers += counts[at];
        }
    }
    if (filled == 0) return WordKind::nothing;
    if (codes >= 3 && distinct == filled && numbers > codes) return WordKind::free_text;
    // "70 kg" and "85 kg" are numbers. "1st" and "2nd" are not.
    if (letters.size() == 1 && distinct > 1) numbers += with_letters;
    if (2 * numbers >= filled) return WordKind::numbers;
    if (2 * dates > filled) return WordKind::dates;
    const bool hardly_repeats =
        (distinct == filled && filled >= 4) || (distinct > 12 && 2 * distinct > filled);
    return hardly_repeats ? WordKind::free_text : WordKind::categories;
}

std::vector<float> numbers_of_words(const Dictionary& words, const CellColumn& column,
                                    const Cells& cells, const DecimalExamples& elsewhere) {
    return NumberColumn{words, column, cells}.read(elsewhere);
}

void find_unit(const Dictionary& words, std::span<const float> numbers, ColumnRule& rule) {
    std::string unit;
    bool has_bare_number = false;
    for (std::size_t at = 0; at < numbers.size(); ++at) {
        if (std::isnan(numbers[at])) continue;
        const std::optional<Quantity> quantity = Quantity::from(words.values[at]);
        if (quantity && !quantity->unit.empty() && !real_number(words.values[at])) {
            unit = quantity->unit;
        } else {
            has_bare_number |= numbers[at] != 0;
        }
    }
    if (unit.empty() && !has_bare_number) return;
    if (rule.omits_unit && (unit.empty() || unit == rule.unit)) return;  // As a model has it.
    rule.omits_unit = has_bare_number && !unit.empty();
    rule.unit = std::move(unit);
}

ColumnRule category_rule(const Dictionary& words) {
    std::vector<std::pair<Index, std::string>> commonest;  // With their counts negated.
    for (std::size_t at = 0; at < words.values.size(); ++at)
        if (!is_missing(words.values[at]))
            commonest.emplace_back(-words.counts[at], category_name(words.values[at]));
    std::ranges::sort(commonest);
    ColumnRule rule{.kind = ColumnRule::Kind::category};
    std::set<std::string> kept;
    for (const auto& [count, name] : commonest) {
        const bool fits =
            std::ssize(kept) < most_category_values && std::ssize(name) <= most_id_bytes;
        if (fits) kept.insert(name);
        rule.pools_rest |= !kept.contains(name);
    }
    rule.values.assign(kept.begin(), kept.end());
    return rule;
}

std::vector<float> places_of_words(const Dictionary& words, const ColumnRule& rule) {
    return mapped(words.values, [&](const std::string& value) {
        const auto found = std::ranges::find(rule.values, category_name(value));
        return is_missing(value) ? NAN : static_cast<float>(found - rule.values.begin());
    });
}

}  // namespace ucmf::formats
