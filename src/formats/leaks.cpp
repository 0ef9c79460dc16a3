// Features that give the labels away. A model would learn nothing else, and fail on new nodes,
// for which such a column is not yet known. The test nodes of a given split are not looked at.
#include "ucmf/formats/assemble.hpp"

namespace ucmf::formats {
namespace {

// None for a node without a label, and for a test node.
std::optional<Index> visible_class(const Graph& graph, Index node) {
    const Index splits = graph.info.splits;
    if (graph.labels.length(node) == 0 || (splits > 0 && graph.roles[node * splits] == Role::test))
        return {};
    return graph.labels.columns_of(node)[0];
}

bool repeats_labels(const Graph& graph, const ColumnRule& rule, Index first_feature) {
    std::vector<bool> seen(graph.info.classes());
    for (Index node = 0; node < graph.rows(); ++node) {
        const std::optional<Index> label = visible_class(graph, node);
        const auto features = graph.features.columns_of(node);
        const auto found = std::ranges::lower_bound(features, first_feature);
        if (!label || found == features.end() || *found - first_feature >= std::ssize(rule.values))
            continue;
        if (rule.values[*found - first_feature] != graph.info.class_names[*label]) return false;
        seen[*label] = true;
    }
    return std::count(seen.begin(), seen.end(), true) > 1;
}

void erase_features(Graph& graph, Range erased) {
    SparseRows& features = graph.sparse_features();
    features = features.filtered([&](Index, Index at) { return !erased.has(at); });
    for (std::int32_t& column : features.columns)
        if (column >= erased.last) column -= static_cast<std::int32_t>(erased.size());
    graph.info.features -= erased.size();
    std::vector<std::string>& names = graph.info.feature_names;
    if (!names.empty()) names.erase(names.begin() + erased.first, names.begin() + erased.last);
}

// The range of each feature within each class.
class ClassRanges {
public:
    ClassRanges(const Graph& graph, const Communicator* ranks)
        : classes_(graph.info.classes()),
          sizes_(classes_),
          ranges_(graph.info.features * classes_) {
        for (Index node = 0; node < graph.rows(); ++node) {
            const std::optional<Index> label = visible_class(graph, node);
            if (!label) continue;
            ++sizes_[*label];
            graph.features.for_each_in(node, [&](Index column, float value) {
                Interval& range = ranges_[column * classes_ + *label];
                range.add(value);
                ++range.nonzero;
            });
        }
        if (ranks != nullptr) pool(*ranks);
        nodes_ = summed(sizes_);
        for (Index at = 0; at < std::ssize(ranges_); ++at)
            if (ranges_[at].nonzero < sizes_[at % classes_]) ranges_[at].add(0);
    }

    /// The classes whose values of this feature no other class comes between.
    std::vector<Index> classes_apart(Index feature) const {
        return filtered(consecutive<Index>({0, classes_}), [&](Index label) {
            const Interval& own = of(feature)[label];
            const auto overlaps = [&](const Interval& other) {
                return &other != &own && other.least <= own.most && own.least <= other.most;
            };
            return sizes_[label] > 0 && std::ranges::none_of(of(feature), overlaps) &&
                   is_beyond_chance(sizes_[label]);
        });
    }

    bool is_constant_in_each_class(Index feature) const {
        return std::ranges::all_of(of(feature),
                                   [](const Interval& range) { return range.least >= range.most; });
    }

    /// Whether each of these one-hot features occurs in one class alone, and often.
    bool decide_together(Range features) const {
        Index covered = 0;
        for (Index feature = features.first; feature < features.last; ++feature) {
            if (std::ranges::count(of(feature), 0, &Interval::nonzero) < classes_ - 1) return false;
            covered += summed(of(feature), &Interval::nonzero);
        }
        return covered == nodes_ && nodes_ - std::ranges::max(sizes_) >= 2 * features.size();
    }

private:
    struct Interval {
        float least = HUGE_VALF;
        float most = -HUGE_VALF;
        Index nonzero = 0;

        void add(float value) {
            least = std::min(least, value);
            most = std::max(most, value);
        }
    };

    // Collective.
    void pool(const Communicator& comm) {
        const auto pool_field = [&](auto field, Reduce operation) {
            auto values = mapped(ranges_, field);
            comm.reduce_each(std::span(values), operation);
            for (std::size_t at = 0; at < values.size(); ++at) ranges_[at].*field = values[at];
        };
        pool_field(&Interval::least, Reduce::min);
        pool_field(&Interval::most, Reduce::max);
        pool_field(&Interval::nonzero, Reduce::sum);
        comm.reduce_each<Index>(sizes_);
    }

    std::span<const Interval> of(Index feature) const {
        return std::span(ranges_).subspan(feature * classes_, classes_);
    }

    // Of all the ways to pick a class of this size, about two put it at one end of a feature.
    bool is_beyond_chance(Index size) const {
        const auto log_factorial = [](Index count) {
            return std::lgamma(static_cast<double>(count) + 1);
        };
        const double ways =
            log_factorial(nodes_) - log_factorial(size) - log_factorial(nodes_ - size);
        return size >= 3 && ways > std::log(20.0 * static_cast<double>(ranges_.size()));
    }

    Index classes_;
    Index nodes_ = 0;
    std::vector<Index> sizes_;
    std::vector<Interval> ranges_;  // features × classes.
};

// Empty if the features, which are one column's, give nothing away.
std::string leak_in(const Graph& graph, const ClassRanges& ranges, Range features, bool one_hot) {
    if (one_hot && ranges.decide_together(features)) return "gives away the labels";
    for (Index feature = features.first; feature < features.last; ++feature) {
        const std::vector<Index> apart = ranges.classes_apart(feature);
        if (apart.empty()) continue;
        if (std::ssize(apart) < graph.info.classes())
            return "gives away the class " + in_quotes(graph.info.class_names[apart[0]]);
        return feature == features.first && ranges.is_constant_in_each_class(feature)
                   ? "equals the labels, or a renaming of them"
                   : "gives away the labels";
    }
    return "";
}

}  // namespace

void drop_copies_of_labels(Graph& graph, std::vector<ColumnRule>& rules, const std::string& path,
                           ReadReport& report) {
    Index first = 0;
    for (ColumnRule& rule : rules) {
        if (!rule.values.empty() && graph.info.target == Target::one_class &&
            repeats_labels(graph, rule, first)) {
            report.note("{}: left out the column {} after all, since it equals the labels", path,
                        in_quotes(rule.name));
            erase_features(graph, {first, first + rule.features()});
            rule = {rule.name};
        }
        first += rule.features();
    }
}

void note_leaks(const Graph& graph, std::span<const ColumnRule> rules, const std::string& path,
                ReadReport& report, const Communicator* ranks) {
    constexpr Index most_ranges = 2'000'000;
    constexpr Index most_notes = 3;
    const GraphInfo& info = graph.info;
    if (info.target != Target::one_class || info.classes() < 2 ||
        info.features * info.classes() > most_ranges)
        return;
    const ClassRanges ranges(graph, ranks);
    Range features;
    for (Index column = 0, notes = 0; features.last < info.features && notes < most_notes;
         ++column) {
        const ColumnRule* rule = rules.empty() ? nullptr : &rules[column];
        features = {features.last, features.last + (rule != nullptr ? rule->features() : 1)};
        const std::string leak =
            leak_in(graph, ranges, features, rule != nullptr && !rule->values.empty());
        if (leak.empty()) continue;
        ++notes;
        const std::string name = rule != nullptr              ? rule->name
                                 : info.feature_names.empty() ? ""
                                                              : info.feature_names[column];
        const bool nameable =
            rule != nullptr && !name.empty() && !plain_integer(name) && !name.ends_with(']');
        report.note(
            "{}: the feature {} {}; if it is not known for new nodes, {}", path,
            name.empty() ? fmt::format("number {}", column + 1) : in_quotes(name), leak,
            nameable ? "say --ignore-columns " + printable(shell_quoted(name)) : "remove it");
    }
}

}  // namespace ucmf::formats
