// Results side by side. Each is compared with the first.
#pragma once

#include "ucmf/analysis/metric.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/report/class_quality.hpp"
#include "ucmf/report/document.hpp"
#include "ucmf/results/result_summary.hpp"

namespace ucmf {

/// One of `metric_kinds`, with a report's words for it.
struct Metric {
    using Unit = MetricKind::Unit;

    std::string key;    ///< Under /metrics.
    std::string name;   ///< Within a sentence.
    std::string title;  ///< Over a column.
    Unit unit = Unit::share;

    /// For example "81.4%" or "2.31 s".
    std::string show(double value) const;
    /// For example "± 0.6"; empty for a single run.
    std::string show_deviation(const Summary& summary) const;
};

inline const Metric training_time{"train_seconds", "training time", "Training time",
                                  Metric::Unit::seconds};

std::string show_percent(double share);
std::string show_seconds(double seconds);
/// For example "0.73" or "< 0.001".
std::string show_p_value(double p_value);
/// For example "1 rank" or "2,708 nodes".
std::string counted(Index count, std::string_view noun);
std::string capitalised(std::string text);

/// The positions of all `sizes`, or of many the `most` largest, rising.
template <class T>
std::vector<Index> largest_places(const std::vector<T>& sizes, Index most) {
    std::vector<Index> places = consecutive<Index>({0, std::ssize(sizes)});
    std::ranges::stable_sort(places, std::greater(), [&](Index place) { return sizes[place]; });
    places.resize(std::min(std::ssize(places), most));
    std::ranges::sort(places);
    return places;
}

struct Comparison {
    std::vector<ResultSummary> results;                        ///< At least one.
    std::vector<std::optional<ClassQuality>> class_qualities;  ///< One for each result.

    static Comparison read(const std::vector<std::string>& paths);

    const ResultSummary& first() const { return results.front(); }
    /// Also the number of its colour.
    Index position(const ResultSummary& result) const { return &result - results.data(); }
    bool same_graph(const ResultSummary& result) const {
        return result.graph_fingerprint == first().graph_fingerprint;
    }
    const std::optional<ClassQuality>& class_quality(const ResultSummary& result) const {
        return class_qualities[position(result)];
    }
    /// Whether whole jobs can be compared: every trained result on the first's graph has phases.
    bool times_whole_jobs() const;
    /// Those that some result has, in the order in which they are fit to lead a report.
    std::vector<Metric> metrics() const;
    /// The scores that the finding speaks of: the foremost that the first result has, accuracy
    /// beside AUC, and link AUC. None if it has no score.
    std::vector<Metric> headline_scores() const;
    /// Welch's test against the first result. Nothing for that one, for another graph, or with too
    /// few runs.
    std::optional<double> p_value(const ResultSummary& result, const Metric& metric) const;
    /// Apart from those that only say where things are written.
    std::vector<std::string> differing_options() const;

    /// Whether the results are of one job on the same ranks, each under another partition.
    bool compares_partitions() const;
    /// For such results: which partition to use and why, or that they cannot tell.
    std::vector<std::string> verdict() const;
    /// What the results show, in a few plain sentences.
    std::vector<std::string> finding() const;
    std::vector<std::string> warnings() const;
    /// One for each result.
    std::vector<Record> records() const;
};

/// The finding and the tables.
Document comparison_document(const Comparison& comparison);

/// Precision, recall and F1 of each class, for each result that has labels.
std::vector<Table> class_tables(const Comparison& comparison);
/// For each result that has one.
std::vector<Table> confusion_matrices(const Comparison& comparison);
/// A panel for each result that has two classes.
Figure precision_recall(const Comparison& comparison);

/// A panel for each result that predicts numbers.
Figure predicted_against_true(const Comparison& comparison);

/// A sample of each result's nodes, placed in the plane by their embeddings. It reads only the
/// sampled rows. Results from the same graph show the same nodes.
Figure embedding_views(const Comparison& comparison);

/// Adds the charts.
void add_figures(Document& document, const Comparison& comparison);

}  // namespace ucmf
