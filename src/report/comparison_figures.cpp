#include "ucmf/core/text.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf {
namespace {

// A bar for each result for which `measure` gives a mean that is not `absent`.
Panel result_bars(const Comparison& comparison, const std::string& title, double whole,
                  const auto& show, const auto& measure) {
    std::vector<Bar> bars;
    for (const ResultSummary& result : comparison.results)
        if (const Summary value{measure(result)}; !std::isnan(value.mean))
            bars.push_back({result.name, show(value.mean), comparison.position(result), value.mean,
                            value.deviation});
    return bar_chart(title, bars, whole);
}

Panel metric_bars(const Comparison& comparison, const Metric& metric) {
    return result_bars(
        comparison, metric.title, metric.unit == Metric::Unit::share ? 1 : 0,
        [&](double mean) { return metric.show(mean); },
        [&](const auto& result) { return result.metric(metric.key).value_or(Summary{absent}); });
}

bool any_on_several_ranks(const Comparison& comparison) {
    return std::ranges::any_of(comparison.results,
                               [](const ResultSummary& result) { return result.ranks > 1; });
}

Figure overview(const Comparison& comparison) {
    Figure figure{"At a glance"};
    if (comparison.results.size() < 2) return figure;
    if (const std::vector<Metric> scores = comparison.headline_scores(); !scores.empty())
        figure.panels.push_back(metric_bars(comparison, scores.front()));
    const auto cut = [](const auto& one) { return one.costs ? one.costs->cut_share : absent; };
    const auto exchanged = [](const auto& one) {
        return one.costs ? one.costs->per_step("exchange_bytes") : absent;
    };
    const auto job = [](const auto& one) {
        return one.phases.empty() ? absent : one.job_seconds();
    };
    if (any_on_several_ranks(comparison)) {
        figure.panels.push_back(result_bars(comparison, "Edge cut", 1, show_percent, cut));
        const auto sent = [](const auto& one) { return one.job ? one.job->sent_bytes : absent; };
        figure.panels.push_back(
            comparison.first().job
                ? result_bars(comparison, "Sent in the whole job", 0, format_bytes, sent)
                : result_bars(comparison, "Embeddings exchanged a step", 0, format_bytes,
                              exchanged));
    }
    figure.panels.push_back(comparison.times_whole_jobs()
                                ? result_bars(comparison, "Whole job", 0, show_seconds, job)
                                : metric_bars(comparison, training_time));
    return figure;
}

Figure training_curves(const Comparison& comparison) {
    Figure figure{"Training", "Each curve is the stored run, the best by validation."};
    for (const ResultSummary& result : comparison.results)
        if (!result.history.empty())
            figure.legend.push_back({result.name, comparison.position(result)});
    const auto add = [&](const char* key, const char* title, double factor) {
        const auto curve = [&](const LegendEntry& entry) {
            const Columns& history = comparison.results[entry.colour].history;
            return Curve::of(entry.colour, history.at("seconds"), history.at(key), factor);
        };
        figure.panels.push_back(line_chart(title, "seconds", mapped(figure.legend, curve)));
    };
    add("val_accuracy", "Validation accuracy (%)", 100);
    add("structure_loss", "Structure loss", 1);
    add("classification_loss", "Loss on the labels", 1);
    add("neighbour_distance", "Cosine distance of neighbours", 1);
    return figure;
}

// Two per-rank datasets, stacked, in a panel for each result. All panels share a scale.
void add_rank_panels(Figure& figure, const Comparison& comparison, std::array<const char*, 2> keys,
                     const std::function<double(const ResultSummary&)>& divisor) {
    std::vector<std::pair<std::string, std::vector<Layer>>> stacks;
    double top = 0;
    for (const ResultSummary& result : comparison.results) {
        if (!result.costs) continue;
        std::vector<Layer> layers;
        for (std::size_t at = 0; at < keys.size(); ++at) {
            layers.push_back({figure.legend[at].colour, result.costs->per_rank.at(keys[at])});
            for (double& value : layers.back().values) value /= divisor(result);
        }
        for (Index rank = 0; rank < result.costs->ranks(); ++rank)
            top = std::max(top, layers[0].values[rank] + layers[1].values[rank]);
        stacks.emplace_back(result.name, std::move(layers));
    }
    for (const auto& [name, layers] : stacks)
        figure.panels.push_back(column_chart(name, "rank", layers, top));
}

Figure time_by_rank(const Comparison& comparison) {
    Figure figure{
        "Seconds a run, by rank", "", {{"Compute", no_colour}, {"Communication and waiting", 3}}};
    add_rank_panels(figure, comparison, {"compute_seconds", "communication_seconds"},
                    [](const ResultSummary& result) { return std::max<double>(result.runs(), 1); });
    return figure;
}

Figure traffic_by_rank(const Comparison& comparison) {
    if (!any_on_several_ranks(comparison)) return {};
    double mean_bytes = 0;
    for (const ResultSummary& result : comparison.results)
        if (const auto& cost = result.costs)
            mean_bytes = std::max(
                mean_bytes, (cost->per_step("exchange_bytes") + cost->per_step("allreduce_bytes")) /
                                cost->ranks());
    const bool large = mean_bytes >= 0x1p21;
    Figure figure{fmt::format("{} sent a step, by rank", large ? "MiB" : "KiB"),
                  "",
                  {{"Allreduce", no_colour}, {"Embeddings and their gradients", 4}}};
    add_rank_panels(figure, comparison, {"allreduce_bytes", "exchange_bytes"},
                    [&](const ResultSummary& result) {
                        return std::max<double>(result.costs->steps, 1) * (large ? 0x1p20 : 0x1p10);
                    });
    return figure;
}

}  // namespace

void add_figures(Document& document, const Comparison& comparison) {
    for (Table& matrix : confusion_matrices(comparison))
        document.blocks.emplace_back(std::move(matrix));
    for (const auto draw : {precision_recall, predicted_against_true, time_by_rank, traffic_by_rank,
                            training_curves, embedding_views})
        document.add(draw(comparison), document.blocks.size());
    document.add(overview(comparison), 0);
    std::ranges::stable_partition(document.blocks, [](const auto& block) {
        const auto* table = std::get_if<Table>(&block);
        return table == nullptr || !table->folded;
    });
}

}  // namespace ucmf
