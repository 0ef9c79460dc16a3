#include <cstdlib>

#include "ucmf/core/format.hpp"
#include "ucmf/report/paper_tables.hpp"
#include "ucmf/report/reproduction.hpp"

namespace ucmf {
namespace {

Figure convergence(const Reproduction& reproduction) {
    Figure figure{"Figure 1: accuracy and neighbours' distance while a GCN trains",
                  "Validation accuracy, and the mean cosine distance between the representations "
                  "of neighbours, in the best run of Table 2's GCN."};
    const auto add_panels = [&](const char* key, const char* title, double factor) {
        for (const Index graph : {0, 2}) {  // Cora and Pubmed, as in the paper.
            const ResultSummary* gcn = reproduction.find(paper_graphs[graph].key, "gcn");
            if (gcn == nullptr || gcn->history.empty()) continue;
            figure.panels.push_back(line_chart(
                fmt::format("{}: {}", paper_graphs[graph].name, title), "epoch",
                {Curve::of(graph, gcn->history.at("cycle"), gcn->history.at(key), factor)}));
        }
    };
    add_panels("val_accuracy", "accuracy (%)", 100);
    add_panels("neighbour_distance", "cosine distance", 1);
    return figure;
}

// Table 2's UCMF, and the results named GRAPH-ucmf-LETTER and a number, by the option's value.
Curve sweep(const Reproduction& reproduction, Index graph, char letter, const std::string& option) {
    const std::string base = fmt::format("{}-ucmf", paper_graphs[graph].key);
    Curve curve{graph};
    for (const auto& [name, result] : reproduction.results) {
        if (name != base && !name.starts_with(base + '-' + letter)) continue;
        if (const auto accuracy = result.metric("test_accuracy"))
            curve.points.push_back({std::atof(result.option(option).c_str()), 100 * accuracy->mean,
                                    100 * accuracy->deviation});
    }
    std::ranges::sort(curve.points, {}, &Curve::Point::x);
    return curve;
}

Figure sweeps(const Reproduction& reproduction) {
    Figure figure{"Figure 2: UCMF's test accuracy (%) as k and b vary",
                  "Mean ± sample deviation, with features. The other settings are those of "
                  "Table 2."};
    std::vector<Curve> negatives;
    std::vector<Curve> balances;
    for (Index graph = 0; graph < std::ssize(paper_graphs); ++graph) {
        negatives.push_back(sweep(reproduction, graph, 'k', "negatives"));
        balances.push_back(sweep(reproduction, graph, 'b', "structure-batches"));
        if (!negatives.back().points.empty() || !balances.back().points.empty())
            figure.legend.push_back({paper_graphs[graph].name, graph});
    }
    figure.panels = {sweep_chart("Negatives an edge", "k", negatives),
                     sweep_chart("Structure steps a classification step", "b", balances)};
    return figure;
}

}  // namespace

void add_figures(Document& document, const Reproduction& reproduction) {
    document.add(convergence(reproduction), document.blocks.size());
    document.add(sweeps(reproduction), document.blocks.size());
}

}  // namespace ucmf
