// The parts of a comparison that show single classes.
#include "ucmf/report/comparison.hpp"

namespace ucmf {
namespace {

constexpr Index most_classes_listed = 100;
constexpr Index most_classes_in_matrix = 60;
constexpr Index most_classes_unfolded = 20;
constexpr Index most_matrices_unfolded = 2;
constexpr Index right_colour = 0;
constexpr Index wrong_colour = 1;

std::vector<Index> largest_classes(const ClassQuality& quality, Index most) {
    return largest_places(mapped(quality.classes, &ClassScore::nodes), most);
}

std::string titled_for(const Comparison& comparison, const ResultSummary& result,
                       const std::string& title) {
    return comparison.results.size() == 1 ? title : fmt::format("{}: {}", title, result.name);
}

std::string scored_nodes(const ClassQuality& quality) {
    return fmt::format("The stored run's {}.", counted(quality.nodes, quality.scored_on + " node"));
}

std::string describe_ranking(const ClassQuality& quality) {
    return fmt::format("AUC {}, average precision {}", show_percent(quality.ranking->auc),
                       show_percent(quality.ranking->average_precision));
}

Table class_table(const ClassQuality& quality, std::string title) {
    const auto share = [](double value) {
        return Cell{std::isnan(value) ? no_value : show_percent(value)};
    };
    Table table{std::move(title),
                scored_nodes(quality),
                {"Class", "Nodes", "Predicted", "Precision", "Recall", "F1"}};
    for (const Index label : largest_classes(quality, most_classes_listed)) {
        const ClassScore& score = quality.classes[label];
        table.rows.push_back({{score.name},
                              {std::to_string(score.nodes)},
                              {std::to_string(score.predicted)},
                              share(score.precision()),
                              share(score.recall()),
                              share(score.f1())});
    }
    if (quality.ranking)
        table.caption +=
            fmt::format(" With {} as the positive class: {}.",
                        quality.classes[quality.positive_class].name, describe_ranking(quality));
    if (table.rows.size() < quality.classes.size())
        table.caption += fmt::format(" The {} largest classes are listed; --json has all {}.",
                                     table.rows.size(), quality.classes.size());
    return table;
}

// Between the `shown` classes. All others, if there are any, share a last row and column.
std::vector<std::vector<Index>> confusion_counts(const ClassQuality& quality,
                                                 const std::vector<Index>& shown) {
    const std::size_t size = std::min(shown.size() + 1, quality.classes.size());
    std::vector<std::size_t> place(quality.classes.size(), size - 1);
    for (std::size_t at = 0; at < shown.size(); ++at) place[shown[at]] = at;
    std::vector counts(size, std::vector<Index>(size));
    for (std::size_t label = 0; label < place.size(); ++label) {
        std::vector<Index>& row = counts[place[label]];
        row[place[label]] += quality.classes[label].hits;
        for (const auto& [other, count] : quality.classes[label].mistaken_for)
            row[place[other]] += count;
    }
    return counts;
}

Table confusion_matrix(const ClassQuality& quality, std::string title) {
    const std::vector<Index> shown = largest_classes(quality, most_classes_in_matrix);
    const auto counts = confusion_counts(quality, shown);
    auto names = mapped(shown, [&](Index label) { return quality.classes[label].name; });
    names.resize(counts.size(), "the rest");

    const bool compact = std::ssize(names) > most_columns_in_roomy_heat_map;
    Table table{.title = std::move(title),
                .caption = scored_nodes(quality) +
                           " Rows are the true class and columns the predicted one. " +
                           (compact ? "Numbers are percent of the row, and a dot is under a half; "
                                      "pointing at a cell gives its count."
                                    : "Colour shows the share of the row."),
                .header = names,
                .heat_map = true};
    table.header.insert(table.header.begin(), "");
    for (std::size_t row = 0; row < names.size(); ++row) {
        const Index total = summed(counts[row]);
        table.rows.push_back({{names[row]}});
        for (std::size_t column = 0; column < names.size(); ++column) {
            Cell& cell = table.rows.back().emplace_back();
            const Index count = counts[row][column];
            if (count == 0) continue;
            cell.heat = static_cast<double>(count) / static_cast<double>(total);
            const Index number = compact ? std::lround(100 * cell.heat) : count;
            cell.text = number == 0 ? "·" : std::to_string(number);
            cell.aside = fmt::format("{} of {} in {} predicted as {}", count,
                                     counted(total, "node"), names[row], names[column]);
            cell.colour = row == column ? right_colour : wrong_colour;
        }
    }
    return table;
}

}  // namespace

std::vector<Table> class_tables(const Comparison& comparison) {
    std::vector<Table> tables;
    for (const ResultSummary& result : comparison.results) {
        const std::optional<ClassQuality>& quality = comparison.class_quality(result);
        if (!quality) continue;
        tables.push_back(class_table(*quality, titled_for(comparison, result, "By class")));
        tables.back().folded =
            comparison.results.size() > 1 || std::ssize(quality->classes) > most_classes_unfolded;
    }
    return tables;
}

std::vector<Table> confusion_matrices(const Comparison& comparison) {
    std::vector<Table> tables;
    for (const ResultSummary& result : comparison.results) {
        const std::optional<ClassQuality>& quality = comparison.class_quality(result);
        if (!quality || !quality->has_confusion) continue;
        tables.push_back(
            confusion_matrix(*quality, titled_for(comparison, result, "Confusion matrix")));
        tables.back().folded = std::ssize(tables) > most_matrices_unfolded;
    }
    return tables;
}

Figure precision_recall(const Comparison& comparison) {
    Figure figure{"Precision and recall",
                  "Nodes are flagged as the positive class from the likeliest down. The grey line "
                  "is the precision of guessing."};
    for (const ResultSummary& result : comparison.results) {
        const std::optional<ClassQuality>& quality = comparison.class_quality(result);
        if (!quality || !quality->ranking) continue;
        const ClassScore& positive = quality->classes[quality->positive_class];
        const double by_chance = 100.0 * positive.nodes / quality->nodes;
        Curve curve = Curve::of(comparison.position(result), quality->ranking->recall,
                                quality->ranking->precision, 100);
        for (Curve::Point& point : curve.points) point.x *= 100;
        curve.points.insert(curve.points.begin(), {0, curve.points.front().y});
        figure.panels.push_back(line_chart(
            titled_for(comparison, result, "Precision (%) for " + positive.name), "recall (%)",
            {{no_colour, {{0, by_chance}, {100, by_chance}}}, curve}, Axes::percent));
        figure.panels.back().subtitle = describe_ranking(*quality);
    }
    return figure;
}

}  // namespace ucmf
