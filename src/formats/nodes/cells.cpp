#include "ucmf/formats/nodes/cells.hpp"

#include "ucmf/formats/nodes/word_columns.hpp"

namespace ucmf::formats {
namespace {

// One column on its way to features.
struct ColumnPlan {
    ColumnRule rule;
    bool is_settled = false;          // By a stored model or a flag.
    std::optional<Dictionary> words;  // Unless its cells are all plain numbers, or missing.
    std::vector<float> meanings;      // Of each word: a number, or a place among the rule's values.
    Index first_feature = 0;
};

float median_of(std::span<float> values) {
    if (values.empty()) return 0;
    const auto middle = values.begin() + (std::ssize(values) - 1) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

// An account's number is no measure of anything.
bool numbers_things(const std::string& name, std::vector<float> values) {
    if (!is_named_like_ids(name) || values.size() < 8) return false;
    std::ranges::sort(values);
    const bool too_long_to_tell = values.back() >= 1 << 24;  // In single precision.
    return (too_long_to_tell || std::ranges::adjacent_find(values) == values.end()) &&
           std::ranges::all_of(values, [](float value) { return value == std::floor(value); });
}

bool has_unit(const std::string& cell) {
    const std::optional<Quantity> quantity = Quantity::from(cell);
    return quantity && !quantity->unit.empty();
}

class CellEncoder {
public:
    CellEncoder(const Cells& cells, Reading& reading)
        : cells_(cells),
          reading_(reading),
          survey_(survey_numbers(cells)),
          plans_(cells.columns.size()) {}

    FeatureRows encode() {
        for (Index column = 0; column < width(); ++column) {
            plans_[column].rule.name = cells_.columns[column].name;
            plans_[column].is_settled = cells_.columns[column].use == Meaning::ignored;
            if (const ColumnElsewhere* whole = cells_.columns[column].elsewhere) {
                survey_.tallies[column].missing = whole->missing;
                survey_.tallies[column].nonzero = whole->nonzero;
            }
        }
        if (reading_.earlier) follow(reading_.earlier->columns);
        look_up_words();
        std::vector<std::vector<float>> values = plain_values();
        FeatureRows features{.from_columns = true};
        std::vector<ColumnRule>& rules = reading_.parts.remembered.columns;
        rules.clear();
        for (Index column = 0; column < width(); ++column) {
            ColumnPlan& plan = plans_[column];
            if (plan.words) plan_words(column, values[column]);
            plan_numbers(column, std::move(values[column]));
            plan_unit(column);
            plan_empty_cells(column);
            plan.first_feature = std::ssize(features.names);
            add_names(plan.rule, features.names);
            rules.push_back(plan.rule);
        }
        features.matrix = build(std::ssize(features.names));
        if (!has_names()) features.names.clear();
        for (const auto& [topic, count] : noted_)
            if (count > most_alike_notes)
                reading_.note("{} in {} more columns", topic, count - most_alike_notes);
        return features;
    }

private:
    using Kind = ColumnRule::Kind;

    static constexpr Index most_alike_notes = 8;

    Index width() const { return std::ssize(plans_); }
    Index rows() const { return survey_.numbers.rows(); }
    bool has_names() const {
        return std::ranges::count(cells_.columns, "", &CellColumn::name) < width();
    }
    void note(const char* topic, const std::string& text) {
        if (++noted_[topic] <= most_alike_notes) reading_.notes.push_back(text);
    }
    void leave_out(Index column, std::string_view reason, bool could_be_category = false) {
        const CellColumn& cells = cells_.columns[column];
        plans_[column].rule = {cells.name};
        plans_[column].is_settled = true;
        note("left out the same",
             fmt::format("left out {}, {}{}", cells.description, reason,
                         could_be_category
                             ? fmt::format("; --categorical-columns {} would keep it", cells.choice)
                             : ""));
    }

    // Where the model's features are simply columns, it compares their names and count itself.
    void follow(const std::vector<ColumnRule>& rules) {
        const auto is_named = [](const ColumnRule& rule) { return !rule.name.empty(); };
        const bool by_name = has_names() && std::ranges::any_of(rules, is_named);
        const bool simple = std::ranges::all_of(rules, [](const ColumnRule& rule) {
            return rule.features() == Index{rule.kind == Kind::number};
        });
        if (!by_name && !simple && std::ssize(rules) != width())
            throw InputError(
                "the model was trained on {} of features, and this has {}; give the same",
                number_of(std::ssize(rules), "column"), width());
        std::vector<bool> found(rules.size());
        for (Index column = 0; column < width(); ++column) {
            ColumnPlan& plan = plans_[column];
            const bool in_place =
                std::ssize(rules) == width() && (!by_name || rules[column].name == plan.rule.name);
            const ColumnRule* rule = in_place  ? &rules[column]
                                     : by_name ? rule_named(rules, plan.rule.name)
                                               : nullptr;
            if (plan.is_settled) continue;
            if (rule == nullptr && !simple)
                leave_out(column, "which the model was not trained with");
            if (rule == nullptr) continue;
            found[rule - rules.data()] = true;
            plan = {*rule, true};
            plan.rule.name = cells_.columns[column].name;
        }
        for (std::size_t at = 0; at < rules.size() && !simple; ++at)
            if (!found[at] && rules[at].features() > 0)
                throw InputError("it lacks the column {}, which the model was trained with",
                                 in_quotes(rules[at].name));
    }

    void look_up_words() {
        const auto is_plain = [&](Index column) {
            const ColumnPlan& plan = plans_[column];
            return survey_.tallies[column].words == 0 &&
                   (plan.is_settled ? plan.rule.kind == Kind::number
                                    : cells_.columns[column].use == Meaning::feature);
        };
        for (Index column = 0; column < width(); ++column)
            if (is_plain(column)) decimals_.merge(survey_.tallies[column].decimals);
        // Beside decimal points, the comma of "1,250" parts thousands.
        const bool grouped = !decimals_.with_point.empty() && !decimals_.with_comma.empty() &&
                             !decimals_.comma_is_decimal;
        if (grouped) {
            reading_.note("took {} for thousands, since {} has a decimal point",
                          decimals_.with_comma, decimals_.with_point);
            decimals_.with_comma.clear();
        }
        decimals_.check();
        if (!decimals_.with_comma.empty()) reading_.details.emplace_back("decimal commas");

        std::vector<Index> columns;
        for (Index column = 0; column < width(); ++column) {
            if (plans_[column].is_settled && plans_[column].rule.kind == Kind::left_out) continue;
            if (!is_plain(column) ||
                (grouped && !survey_.tallies[column].decimals.with_comma.empty()))
                columns.push_back(column);
        }
        std::vector<Dictionary> words = collect_words(cells_, columns);
        for (std::size_t at = 0; at < columns.size(); ++at)
            plans_[columns[at]].words = std::move(words[at]);
    }

    // The filled cells of each plain column, but none of one whose median is plainly 0.
    std::vector<std::vector<float>> plain_values() const {
        std::vector<std::vector<float>> values(width());
        std::vector<bool> wanted(width());
        for (Index column = 0; column < width(); ++column) {
            const ColumnTally& tally = survey_.tallies[column];
            const Index zeros = rows() - tally.missing - tally.nonzero;
            wanted[column] = !plans_[column].words && !plans_[column].is_settled &&
                             zeros <= tally.nonzero && cells_.columns[column].elsewhere == nullptr;
            if (wanted[column]) values[column].assign(zeros, 0);
        }
        const SparseMatrix& numbers = survey_.numbers;
        for (Index at = 0; at < numbers.entries(); ++at)
            if (wanted[numbers.columns[at]] && !std::isnan(numbers.values[at]))
                values[numbers.columns[at]].push_back(numbers.values[at]);
        return values;
    }

    // Settles a category, and gives `values` the filled cells of a column of numbers.
    void plan_words(Index column, std::vector<float>& values) {
        ColumnPlan& plan = plans_[column];
        const Dictionary& words = *plan.words;
        const CellColumn& cells = cells_.columns[column];
        if (!plan.is_settled) {
            const WordKind kind = cells.use == Meaning::category
                                      ? WordKind::categories
                                      : kind_of_words(words.values, words.counts);
            if (kind == WordKind::nothing) return leave_out(column, "which is empty");
            if (reading_.earlier &&
                (kind != WordKind::numbers || std::ranges::any_of(words.values, has_unit)))
                return leave_out(column, "which the model was not trained with");
            if (kind == WordKind::dates) return leave_out(column, "which holds dates", true);
            if (kind == WordKind::free_text)
                return leave_out(column, "which holds ids or free text", true);
            if (kind == WordKind::categories) choose_categories(column);
        }
        if (plan.rule.kind == Kind::category) {
            plan.meanings = places_of_words(words, plan.rule);
            return note_unseen_values(column);
        }
        plan.meanings = numbers_of_words(words, cells, cells_, decimals_);
        for (const std::int32_t code : words.codes)
            if (!std::isnan(plan.meanings[code])) values.push_back(plan.meanings[code]);
    }

    void choose_categories(Index column) {
        ColumnPlan& plan = plans_[column];
        const CellColumn& cells = cells_.columns[column];
        plan.rule = category_rule(*plan.words);
        plan.rule.name = cells.name;
        plan.is_settled = true;
        const Index values = std::ssize(plan.rule.values);
        note("made text one-hot",
             fmt::format(
                 "made {} one-hot, with {}; --ignore-columns {} leaves it out", cells.description,
                 plan.rule.pools_rest
                     ? fmt::format("its {} commonest values and one feature for the rest", values)
                     : number_of(values, "value"),
                 cells.choice));
    }

    void note_unseen_values(Index column) {
        const ColumnPlan& plan = plans_[column];
        const auto unseen =
            std::ranges::find(plan.meanings, static_cast<float>(plan.rule.values.size()));
        if (unseen == plan.meanings.end() || plan.rule.pools_rest) return;
        note("found new values",
             fmt::format(
                 "{} has values that the model has not seen, such as {}; they set no feature",
                 cells_.columns[column].description,
                 in_quotes(plan.words->values[unseen - plan.meanings.begin()])));
    }

    void plan_numbers(Index column, std::vector<float> values) {
        ColumnPlan& plan = plans_[column];
        if (plan.is_settled) return;
        if (survey_.tallies[column].missing == rows()) return leave_out(column, "which is empty");
        if (!reading_.earlier && numbers_things(plan.rule.name, values))
            return leave_out(column, "which holds ids");
        plan.rule.kind = Kind::number;
        const ColumnElsewhere* whole = cells_.columns[column].elsewhere;
        const bool standardises =
            reading_.standardises &&
            std::ranges::any_of(values, [](float value) { return value != 0 && value != 1; });
        plan.rule.fill = whole != nullptr ? whole->median : median_of(values);
        if (!standardises) return;
        // Among those that differ, so that a rare count does not become huge.
        std::erase(values, plan.rule.fill);
        const auto distance = [&](float value) { return std::abs(double{value} - plan.rule.fill); };
        plan.rule.spread = static_cast<float>(summed<double>(values, distance) /
                                              std::max(1.0, static_cast<double>(values.size())));
    }

    // It is the unit that the cells have, so that a model can compare it with its own.
    void plan_unit(Index column) {
        ColumnPlan& plan = plans_[column];
        if (plan.rule.kind != Kind::number) return;
        if (plan.words) return find_unit(*plan.words, plan.meanings, plan.rule);
        if (survey_.tallies[column].nonzero > 0 && !plan.rule.omits_unit) plan.rule.unit = "";
    }

    void plan_empty_cells(Index column) {
        ColumnPlan& plan = plans_[column];
        if (plan.rule.kind == Kind::left_out) return;
        const Index empty = !plan.words
                                ? survey_.tallies[column].missing
                                : std::ranges::count_if(plan.words->codes, [&](std::int32_t code) {
                                      return std::isnan(plan.meanings[code]);
                                  });
        if (empty == 0) return;
        plan.rule.marks_missing |= !reading_.earlier;
        const std::string cells = fmt::format("{} in {}", number_of(empty, "empty cell"),
                                              cells_.columns[column].description);
        const bool marks = plan.rule.marks_missing;
        note("found empty cells",
             plan.rule.kind == Kind::number
                 ? fmt::format("filled {} with the median, {}{}", cells, plan.rule.fill,
                               marks ? ", and marked them as missing" : "")
                 : fmt::format("{} {}", marks ? "marked as missing" : "set no feature for", cells));
    }

    static void add_names(const ColumnRule& rule, std::vector<std::string>& names) {
        if (rule.kind == Kind::number) names.push_back(rule.name);
        for (const std::string& value : rule.values) names.push_back(rule.name + "=" + value);
        if (rule.pools_rest) names.push_back(rule.name + " is another");
        if (rule.marks_missing) names.push_back(rule.name + " is missing");
    }

    SparseMatrix build(Index features) {
        std::vector<const ColumnPlan*> worded;
        bool as_surveyed = true;
        for (Index column = 0; column < width(); ++column) {
            const ColumnPlan& plan = plans_[column];
            if (plan.words && plan.rule.kind != Kind::left_out) worded.push_back(&plan);
            as_surveyed &= !plan.words && plan.rule.features() == 1 && plan.rule.spread == 0 &&
                           survey_.tallies[column].missing == 0;
        }
        if (as_surveyed) return std::move(survey_.numbers);
        const SparseMatrix& numbers = survey_.numbers;
        SparseMatrix matrix{{}, features};
        const std::vector<Index> centred = filtered(
            consecutive<Index>({0, width()}),
            [&](Index column) { return !plans_[column].words && plans_[column].rule.spread > 0; });
        for (Index row = 0; row < rows(); ++row) {
            for (const Index column : centred)  // The survey has no entry for a 0.
                if (!std::ranges::binary_search(numbers.columns_of(row), column))
                    add_cell(plans_[column].rule, plans_[column].first_feature, 0, matrix);
            for (Index at = numbers.offsets[row]; at < numbers.offsets[row + 1]; ++at)
                if (const ColumnPlan& plan = plans_[numbers.columns[at]]; !plan.words)
                    add_cell(plan.rule, plan.first_feature, numbers.values[at], matrix);
            for (const ColumnPlan* plan : worded)
                add_cell(plan->rule, plan->first_feature, plan->meanings[plan->words->codes[row]],
                         matrix);
            matrix.end_row();
        }
        return matrix;
    }

    const Cells& cells_;
    Reading& reading_;
    NumberSurvey survey_;
    std::vector<ColumnPlan> plans_;
    DecimalExamples decimals_;  // Of the plain columns.
    std::map<std::string_view, Index> noted_;
};

}  // namespace

FeatureRows encode_cells(const Cells& cells, Reading& reading) {
    return CellEncoder(cells, reading).encode();
}

void add_cell(const ColumnRule& rule, Index first_feature, float meaning, SparseMatrix& matrix) {
    const bool missing = std::isnan(meaning);
    const float number = missing ? rule.fill : meaning;
    if (rule.kind == ColumnRule::Kind::number)
        matrix.add(first_feature,
                   rule.spread > 0 ? std::asinh((number - rule.fill) / rule.spread) : number);
    if (missing && rule.marks_missing) matrix.add(first_feature + rule.features() - 1, 1);
    if (!missing && rule.kind == ColumnRule::Kind::category &&
        (rule.pools_rest || meaning < static_cast<float>(rule.values.size())))
        matrix.add(first_feature + static_cast<Index>(meaning), 1);
}

bool is_named_like_ids(const std::string& name) {
    const std::vector<std::string> words = words_of(name);
    return name == "index" || (!words.empty() && is_one_of(words.back(), {"id", "idx"}));
}

const ColumnRule* rule_named(std::span<const ColumnRule> rules, std::string_view name) {
    auto found = std::ranges::find(rules, name, &ColumnRule::name);
    if (found == rules.end())
        found = std::ranges::find(rules, lower_case(name),
                                  [](const ColumnRule& rule) { return lower_case(rule.name); });
    return found == rules.end() || name.empty() ? nullptr : &*found;
}

std::vector<std::string_view> listed_columns(
    std::string_view list, const std::function<bool(std::string_view)>& is_column) {
    if (!list.empty() && is_column(list)) return {list};
    return split_list(list, ",");
}

}  // namespace ucmf::formats
