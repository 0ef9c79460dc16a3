#include "ucmf/formats/remembered.hpp"

#include <nlohmann/json.hpp>

#include "ucmf/core/error.hpp"
#include "ucmf/formats/nodes/cells.hpp"

namespace ucmf::formats {
namespace {

constexpr int reading_version = 1;

nlohmann::json stored_rule(const ColumnRule& rule) {
    nlohmann::json stored{{"name", rule.name}};
    if (rule.kind == ColumnRule::Kind::number) stored["fill"] = rule.fill;
    if (rule.kind == ColumnRule::Kind::category) stored["values"] = rule.values;
    if (rule.unit) stored["unit"] = *rule.unit;
    if (rule.spread > 0) stored["spread"] = rule.spread;
    if (rule.omits_unit) stored["omits_unit"] = true;
    if (rule.pools_rest) stored["pools_rest"] = true;
    if (rule.marks_missing) stored["marks_missing"] = true;
    return stored;
}

template <class T>
bool take_member(const nlohmann::json& stored, const char* key, T& value) {
    if (stored.contains(key)) stored.at(key).get_to(value);
    return stored.contains(key);
}

ColumnRule restored_rule(const nlohmann::json& stored) {
    ColumnRule rule{stored.at("name").get<std::string>()};
    if (take_member(stored, "fill", rule.fill)) {
        rule.kind = ColumnRule::Kind::number;
        if (!take_member(stored, "unit", rule.unit.emplace())) rule.unit.reset();
        take_member(stored, "spread", rule.spread);
        take_member(stored, "omits_unit", rule.omits_unit);
    } else if (take_member(stored, "values", rule.values)) {
        rule.kind = ColumnRule::Kind::category;
        take_member(stored, "pools_rest", rule.pools_rest);
    }
    if (rule.kind != ColumnRule::Kind::left_out)
        take_member(stored, "marks_missing", rule.marks_missing);
    return rule;
}

std::vector<ColumnRule> columns_in_use(const std::string& reading) {
    const Remembered all = Remembered::from_text(reading);
    std::vector<ColumnRule> columns = all.columns;
    for (const auto& [name, table] : all.tables) {
        if (!all.columns.empty()) break;
        for (const ColumnRule& rule : Remembered::from_text(table).columns)
            columns.emplace_back(rule).name = name.substr(0, name.rfind(' ')) + "." + rule.name;
    }
    return filtered(columns, [](const ColumnRule& rule) { return rule.features() > 0; });
}

bool units_differ(const ColumnRule& earlier, const ColumnRule& now) {
    return earlier.unit && now.unit && earlier.unit != now.unit &&
           !(earlier.omits_unit && now.unit->empty());
}

std::string describe_unit(const std::string& unit) {
    return unit.empty() ? "no unit" : "the unit " + in_quotes(unit);
}

}  // namespace

Remembered Remembered::from_text(const std::string& text) {
    Remembered known;
    if (text.empty()) return known;
    try {
        const nlohmann::json stored = nlohmann::json::parse(text);
        if (stored.at("version").get<int>() > reading_version)
            throw InputError("the stored way of reading the files needs a newer ucmf_mpi");
        if (!take_member(stored, "sides", known.sides.emplace())) known.sides.reset();
        if (!take_member(stored, "unlabelled", known.unlabelled.emplace()))
            known.unlabelled.reset();
        take_member(stored, "kinds_in_ids", known.has_kinds_in_ids);
        take_member(stored, "class_column", known.class_column);
        take_member(stored, "tables", known.tables);
        take_member(stored, "vocabulary", known.vocabulary);
        if (stored.contains("columns"))
            for (const nlohmann::json& rule : stored.at("columns"))
                known.columns.push_back(restored_rule(rule));
    } catch (const nlohmann::json::exception& error) {
        throw InputError("the stored way of reading the files is damaged: {}", error.what());
    }
    return known;
}

std::string Remembered::to_text() const {
    nlohmann::json stored;
    if (sides) stored["sides"] = *sides;
    if (has_kinds_in_ids) stored["kinds_in_ids"] = true;
    if (unlabelled) stored["unlabelled"] = *unlabelled;
    if (!class_column.empty()) stored["class_column"] = class_column;
    if (!tables.empty()) stored["tables"] = tables;
    if (!vocabulary.empty()) stored["vocabulary"] = vocabulary;
    for (const ColumnRule& rule : columns) stored["columns"].push_back(stored_rule(rule));
    if (stored.is_null()) return "";
    stored["version"] = reading_version;
    constexpr int on_one_line = -1;
    return stored.dump(on_one_line, ' ', false, nlohmann::json::error_handler_t::replace);
}

void refuse_changed_units(const std::string& earlier, const std::string& now,
                          const std::string& model) {
    constexpr std::size_t most_shown = 5;
    const std::vector<ColumnRule> before = columns_in_use(earlier);
    const std::vector<ColumnRule> columns = columns_in_use(now);
    std::vector<std::string> changes;
    for (std::size_t at = 0; at < columns.size() && changes.size() < most_shown; ++at) {
        const ColumnRule& column = columns[at];
        const bool in_place =
            columns.size() == before.size() &&
            (column.name == before[at].name || column.name.empty() || before[at].name.empty());
        const ColumnRule* rule = in_place ? &before[at] : rule_named(before, column.name);
        if (rule == nullptr || !units_differ(*rule, column)) continue;
        const std::string& name = column.name.empty() ? rule->name : column.name;
        changes.push_back(fmt::format("{} had {} and now has {}",
                                      name.empty()
                                          ? fmt::format("column {} of the features", at + 1)
                                          : "the column " + in_quotes(name),
                                      describe_unit(*rule->unit), describe_unit(*column.unit)));
    }
    if (!changes.empty())
        throw InputError(
            "when {} was trained, {}; write the values as they were then, or train a new model",
            model, fmt::join(changes, ", and "));
}

}  // namespace ucmf::formats
