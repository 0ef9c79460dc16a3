// Whether the labels are classes or numbers. Readers collect them as names, and this decides.
#include "ucmf/formats/assemble.hpp"
#include "ucmf/formats/nodes/word_columns.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {
namespace {

constexpr Index most_numbered_classes = 20;

std::vector<Index> sizes_of_classes(const LabelRows& labels) {
    std::vector<Index> sizes(labels.class_names.size());
    for (const std::int32_t label : labels.classes.columns) ++sizes[label];
    return sizes;
}

std::string place_of_class(const LabelRows& labels, Index label) {
    const Index entry =
        std::ranges::find(labels.classes.columns, label) - labels.classes.columns.begin();
    const Index row = block_holding(labels.classes.offsets, entry);
    return labels.lines.empty() ? fmt::format("row {}", row + 1)
                                : fmt::format("line {}", labels.lines[row]);
}

// NaN for a name that says there is none. Prices may have their currency.
std::vector<float> numbers_named(const LabelRows& labels) {
    const std::vector<std::string>& names = labels.class_names;
    const Dictionary words{
        {names.begin(), names.end()}, {}, consecutive<Index>({0, std::ssize(names)})};
    const Cells cells{.place_of = [&](Index label) { return place_of_class(labels, label); }};
    const CellColumn column{.description = "the labels",
                            .remedy = "name it in --unlabelled, or say --target-type class"};
    return within(labels.path, [&] { return numbers_of_words(words, column, cells, {}); });
}

// Classes that are numbered have few gaps.
bool are_scattered_numbers(const std::vector<std::string>& names) {
    if (std::ssize(names) <= most_numbered_classes || !std::ranges::all_of(names, is_number))
        return false;
    const auto [least, most] = std::ranges::minmax(
        mapped(names, [](const std::string& name) { return *real_number(name); }));
    return most - least > 1.1 * static_cast<double>(names.size());
}

void name_the_numbers(LabelRows& labels) {
    LabelCollector classes;
    for (Index row = 0; row < labels.classes.rows(); ++row, classes.end_row())
        for (const float value : labels.classes.values_of(row))
            classes.add(fmt::format("{}", value));
    labels.classes.values.clear();
    labels = classes.finish(std::move(labels));
}

}  // namespace

bool holds_numbers(const LabelRows& labels, std::string_view target_type) {
    if (!is_one_of(target_type, {"", "auto"})) return target_type == "number";
    const std::vector<std::string>& names = labels.class_names;
    if (labels.multi_label || labels.named_by_header || std::ssize(names) <= most_numbered_classes)
        return false;
    const auto is_amount = [](const std::string& name) {
        const std::optional<Quantity> quantity = Quantity::from(name);
        // 007 is a code.
        const bool is_padded = name.size() > 1 && name[0] == '0' && std::isdigit(name[1]) != 0;
        return !is_padded && (is_number(name) || (quantity && !quantity->has_doubtful_unit()));
    };
    const auto has_fraction = [&](const std::string& name) {
        return is_amount(name) && !whole_number(name);
    };
    const Index amounts = std::ranges::count_if(names, is_amount);
    // A stray word is a fault in a column of numbers, and no reason to make classes of them all.
    return amounts > most_numbered_classes && 10 * amounts >= 9 * std::ssize(names) &&
           (std::ranges::any_of(names, has_fraction) || 2 * amounts > labels.classes.entries());
}

void settle_target(LabelRows& labels, const InputOptions& options, ReadReport& report) {
    const bool is_asked = !is_one_of(options.target_type, {"", "auto"});
    if (labels.are_numbers() && options.target_type == "class") name_the_numbers(labels);
    if (labels.are_numbers() || (labels.is_stored && !is_asked)) return;
    if (!holds_numbers(labels, options.target_type)) {
        if (!is_asked && are_scattered_numbers(labels.class_names))
            report.note(
                "{}: took {} distinct numbers for classes; if they are amounts or counts, say "
                "--target-type number",
                labels.path, labels.class_names.size());
        return;
    }
    if (labels.multi_label || labels.named_by_header)
        throw InputError("{}: --target-type number needs one value a node", labels.path);
    const std::vector<float> numbers = numbers_named(labels);
    if (!is_asked)
        report.note(
            "{}: took the labels for numbers to predict, with {} distinct values; "
            "--target-type class makes each a class",
            labels.path, numbers.size());
    const auto is_negative = [](float number) { return number < 0; };
    const auto marker = std::ranges::find_if(numbers, is_negative);
    if (std::ranges::count_if(numbers, is_negative) == 1 &&
        sizes_of_classes(labels)[marker - numbers.begin()] > 1)
        report.note("{0}: took {1} for a number; if it marks an unknown one, say --unlabelled={1}",
                    labels.path, *marker);

    SparseRows values;
    for (Index row = 0; row < labels.classes.rows(); ++row, values.end_row()) {
        for (const std::int32_t label : labels.classes.columns_of(row)) {
            if (std::isnan(numbers[label])) continue;
            values.columns.push_back(0);
            values.values.push_back(numbers[label]);
        }
    }
    labels.classes = std::move(values);
    labels.class_names = {labels.heading.empty() ? "target" : labels.heading};
}

}  // namespace ucmf::formats
