// The figure of a comparison that shows the embeddings.
#include "ucmf/analysis/projection.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/report/comparison.hpp"
#include "ucmf/results/node_rows.hpp"

namespace ucmf {
namespace {

constexpr Index nodes_in_view = 1500;
constexpr Index most_groups_coloured = 20;

struct EmbeddingView {
    std::vector<std::array<float, 2>> places;
    std::vector<std::string> groups;  // One for each place, and empty for none.
    std::string grouped_by;           // The best of the `groupings` that the file has, or empty.
};

struct Grouping {
    const char* dataset;
    std::string_view meaning;
    bool as_flags;  // A row of 0 or 1 for each class, in place of one index.
};

constexpr std::array groupings{
    Grouping{"/nodes/label", "class", false},
    Grouping{"/nodes/labels", "class", true},
    Grouping{"/predictions", "predicted class", false},
    Grouping{"/predicted_labels", "predicted class", true},
    Grouping{"/communities", "community", false},
};

// One row at random from each of as many equal runs of rows.
std::vector<Index> sample_rows(Index rows) {
    const Random random(0, Purpose::view_sample);
    const Index count = std::min(rows, nodes_in_view);
    return tabulate(count, [&](Index at) {
        const Range run = Range{0, rows}.share(at, count);
        return run.first + random.below(run.size(), at);
    });
}

// The first that is flagged; -1 for none.
Index read_group(const h5::Reader& file, const Grouping& grouping, Index row) {
    const auto values = file.read<Index>(grouping.dataset, Range{row, row + 1});
    if (!grouping.as_flags) return values.empty() ? -1 : values.front();
    const auto first = std::ranges::find(values, 1);
    return first == values.end() ? -1 : first - values.begin();
}

// False if none of the rows is in a group.
bool name_groups(const h5::Reader& file, const Grouping& grouping, const std::vector<Index>& rows,
                 EmbeddingView& view) {
    const auto classes =
        file.has("/classes") ? file.read_texts("/classes") : std::vector<std::string>();
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const Index group = read_group(file, grouping, rows[at]);
        if (group < 0) continue;
        const bool named = grouping.meaning != "community";
        if (named && group >= std::ssize(classes))
            file.fail(grouping.dataset, "it names a class that /classes lacks");
        view.groups[at] = named ? classes[group] : fmt::format("community {}", group);
        view.grouped_by = grouping.meaning;
    }
    return !view.grouped_by.empty();
}

EmbeddingView read_embedding_view(const ResultSummary& result) {
    const h5::Reader file(result.path, result_file);
    const std::vector<Index> shape = file.shape("/embeddings");
    if (shape.size() != 2) file.fail("/embeddings", "it should have 2 dimensions");
    const std::vector<Index> rows = sample_rows(shape[0]);
    Matrix sample(std::ssize(rows), shape[1]);
    for (Index at = 0; at < sample.rows(); ++at) {
        const auto values = file.read<float>("/embeddings", Range{rows[at], rows[at] + 1});
        if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
            file.fail("/embeddings", fmt::format("row {} is not finite", rows[at]));
        std::ranges::copy(values, sample[at]);
    }

    EmbeddingView view{project_to_plane(sample), std::vector<std::string>(rows.size())};
    for (const Grouping& grouping : groupings)
        if (file.has(grouping.dataset) && !(has_numbers(file) && grouping.meaning != "community") &&
            name_groups(file, grouping, rows, view))
            break;
    return view;
}

// The commonest groups, each with a colour that it keeps in every panel.
std::vector<LegendEntry> group_legend(const std::vector<EmbeddingView>& views) {
    std::map<std::string, Index> sizes;
    for (const EmbeddingView& view : views)
        for (const std::string& group : view.groups) ++sizes[group];
    const bool ungrouped = sizes.erase("") > 0;
    std::vector<LegendEntry> legend;
    legend.reserve(sizes.size());
    for (const auto& entry : sizes) legend.push_back({entry.first});
    std::ranges::stable_sort(legend, std::greater(),
                             [&](const LegendEntry& entry) { return sizes.at(entry.name); });
    legend.resize(std::min(std::ssize(legend), most_groups_coloured));
    // By name, with 9 before 10.
    std::ranges::sort(legend, {}, [](const LegendEntry& entry) {
        const bool numbered = entry.name.find_last_of("0123456789") == entry.name.size() - 1;
        return std::pair(numbered ? entry.name.size() : 0, entry.name);
    });
    for (Index at = 0; at < std::ssize(legend); ++at) legend[at].colour = at;
    if (legend.size() < sizes.size() || (ungrouped && !legend.empty()))
        legend.push_back({legend.size() < sizes.size() ? "the rest" : "none", no_colour});
    return legend;
}

}  // namespace

Figure embedding_views(const Comparison& comparison) {
    const std::vector<EmbeddingView> views = mapped(comparison.results, read_embedding_view);
    Figure figure{"Embeddings",
                  fmt::format("t-SNE of up to {}, sampled at random. Near dots have similar "
                              "embeddings; long distances mean little.",
                              counted(nodes_in_view, "node")),
                  group_legend(views)};
    for (std::size_t at = 0; at < views.size(); ++at) {
        const auto& [places, groups, grouped_by] = views[at];
        std::vector<Dot> dots;
        for (std::size_t node = 0; node < places.size(); ++node) {
            const auto entry = std::ranges::find(figure.legend, groups[node], &LegendEntry::name);
            dots.push_back({places[node][0], places[node][1],
                            entry == figure.legend.end() ? no_colour : entry->colour});
        }
        figure.panels.push_back(scatter_chart(comparison.results[at].name, dots));
        if (!grouped_by.empty()) figure.panels.back().subtitle = "by " + grouped_by;
    }
    return figure;
}

}  // namespace ucmf
