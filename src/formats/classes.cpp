// What the names of classes say, wherever the labels came from.
#include "ucmf/formats/assemble.hpp"

namespace ucmf::formats {
namespace {

// What stands inside a list, tuple or set of Python, or a vector of R.
std::optional<std::string_view> inside_brackets(std::string_view field) {
    // "(Other)" is a name: even a tuple of one has a comma.
    if (field.starts_with('(') && field != "()" && field.find(',') == npos) return {};
    for (const std::string_view brackets : {"[]", "()", "{}", "c()", "set()"}) {
        const std::size_t opening = brackets.size() - 1;
        if (field.starts_with(brackets.substr(0, opening)) && field.ends_with(brackets.back()))
            return field.substr(opening, field.size() - brackets.size());
    }
    return {};
}

// Rows that are left without a class stay, so that their nodes do.
Index remove_classes(LabelRows& labels, const std::vector<std::string>& removed) {
    const std::vector<bool> goes = mapped(labels.class_names, [&](const std::string& name) {
        return std::ranges::count(removed, name) > 0;
    });
    LabelCollector kept;
    Index count = 0;
    for (Index row = 0; row < labels.classes.rows(); ++row) {
        for (const std::int32_t label : labels.classes.columns_of(row)) {
            if (!goes[label]) kept.add(labels.class_names[label]);
            count += Index{goes[label]};
        }
        kept.end_row();
    }
    labels = kept.finish(std::move(labels));
    return count;
}

void note_doubtful_classes(const LabelRows& labels, std::string_view list,
                           const std::vector<std::string>& removed, ReadReport& report) {
    const std::vector<std::string>& names = labels.class_names;
    if (names.size() > 10 && std::ssize(names) == labels.classes.entries())
        report.note("{}: no two nodes share a class; is --label-column right?", labels.path);
    const auto several = std::ranges::find_if(
        names, [](const std::string& name) { return name.find_first_of(",;|[") != npos; });
    if (several != names.end() && !labels.multi_label && !labels.lines.empty())
        report.note("{}: took {} for one class; if it is a list, say --multi-label", labels.path,
                    in_quotes(*several));
    if (labels.named_by_header) return;
    const bool signs = names.size() == 2 && (names[1] == "1" || names[0].starts_with('+'));
    for (const std::string& name : names) {
        const bool doubtful =
            !signs &&
            is_one_of(lower_case(name), {"-1", "-99", "-100", "-999", "-", "none", "undefined",
                                         "unassigned", "unclassified", "tbd"});
        if (!doubtful && (list.empty() || unlabelled_among({name}, "").empty())) continue;
        std::string remedy =
            name == "none" ? "None" : name;  // In lower case it means no name at all.
        for (const std::string& other : removed) remedy += "," + other;
        report.note("{}: took {} for a class; if it marks unlabelled nodes, say --unlabelled={}",
                    labels.path, in_quotes(name), printable(shell_quoted(remedy)));
    }
}

}  // namespace

void LabelCollector::add_field(std::string_view field, bool several) {
    if (is_missing(field)) return;
    if (!several) return add(field);
    const std::optional<std::string_view> items = inside_brackets(field);
    for (std::string_view name : split_list(items.value_or(field), ",;|")) {
        if (items) name = unquoted(name);
        const std::vector<std::string_view> words = split_list(name, " ");
        if (std::ranges::all_of(words, is_number)) {
            for (const std::string_view word : words) add(word);
        } else if (!is_missing(name)) {
            add(name);
        }
    }
}

void LabelCollector::add_cell(std::string_view field, const Reading& reading) {
    if (reading.is_literal(field)) return add(field);
    add_field(field, reading.options.multi_label);
}

LabelRows LabelCollector::finish(LabelRows labels) {
    names_.merge_spellings({keys_});
    const NodeNames names = names_.number({keys_});
    labels.class_names = tabulate(names.size(), [&](Index place) { return names[place]; });
    labels.classes.offsets = std::move(offsets_);
    labels.classes.columns.assign(keys_.begin(), keys_.end());
    return labels;
}

std::vector<std::string> unlabelled_among(const std::vector<std::string>& class_names,
                                          std::string_view list) {
    if (list == "none") return {};
    const std::vector<std::string_view> listed =
        split_list(list.empty() ? "unknown,?,??,???,unlabelled,unlabeled,not known,no "
                                  "label,<unk>,missing,n/a,null,nan,\\N"
                                : list,
                   ",");
    const std::vector<std::string> lowered = mapped(listed, lower_case);
    return filtered(class_names, [&](const std::string& name) {
        const std::optional<Index> number = whole_number(name);
        const std::string plain = number ? std::to_string(*number) : lower_case(name);
        return std::ranges::count(lowered, plain) > 0 || std::ranges::count(listed, name) > 0;
    });
}

void settle_classes(LabelRows& labels, std::string_view list, std::string_view target_type,
                    ReadReport& report) {
    if (labels.are_numbers()) return;
    // A column headed "unknown" is a class like its neighbours.
    const std::vector<std::string> removed = labels.named_by_header && list.empty()
                                                 ? std::vector<std::string>()
                                                 : unlabelled_among(labels.class_names, list);
    if (!removed.empty()) {
        const Index count = remove_classes(labels, removed);
        report.note("{}: took {}{} to mean unlabelled, {}; --unlabelled none makes it a class",
                    labels.path, in_quotes(removed[0]), removed.size() > 1 ? " and the like" : "",
                    number_of(count, "time"));
    }
    if (holds_numbers(labels, target_type)) return;
    note_doubtful_classes(labels, list, removed, report);
    note_look_alikes(labels.class_names, "classes", report);
}

void note_look_alikes(const std::vector<std::string>& names, std::string_view what,
                      ReadReport& report) {
    const auto is_folded = [](const std::string& name) {
        return std::ranges::none_of(
            name, [](unsigned char byte) { return byte >= 0x80 || (byte >= 'A' && byte <= 'Z'); });
    };
    if (std::ranges::all_of(names, is_folded)) return;
    auto hashes = tabulate(std::ssize(names), [&](Index at) {
        return std::pair(std::hash<std::string>()(folded(names[at])), at);
    });
    std::ranges::sort(hashes);
    std::string example;
    Index count = 0;
    for (std::size_t at = 1; at < hashes.size(); ++at) {
        if (hashes[at].first != hashes[at - 1].first) continue;
        const std::string& first = names[hashes[at - 1].second];
        const std::string& second = names[hashes[at].second];
        if (folded(first) == folded(second) && count++ == 0)
            example = in_quotes(first) + " and " + in_quotes(second);
    }
    if (count > 0)
        report.note("the {} {} differ only in letter case or Unicode form, and are kept apart{}",
                    what, example, count > 1 ? fmt::format("; so are {} more", count - 1) : "");
}

}  // namespace ucmf::formats
