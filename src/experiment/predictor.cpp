#include "ucmf/experiment/predictor.hpp"

#include <tuple>

#include "ucmf/core/error.hpp"
#include "ucmf/formats/remembered.hpp"
#include "ucmf/graph/builder.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

// The columns in the order of their names, where letter case only breaks ties.
std::vector<std::pair<std::string, std::int32_t>> by_name(const std::vector<std::string>& names) {
    std::vector<std::pair<std::string, std::int32_t>> columns;
    columns.reserve(names.size());
    for (const std::string& name : names)
        columns.emplace_back(text::lower_case(name), columns.size());
    std::ranges::stable_sort(columns, {}, [&](const auto& column) {
        return std::tie(column.first, names[column.second]);
    });
    return columns;
}

void order_columns(Graph& block, const std::vector<std::string>& names, const std::string& model) {
    const auto ours = by_name(names);
    const auto theirs = by_name(block.info.feature_names);
    std::vector<std::int32_t> new_number(names.size());
    for (std::size_t at = 0; at < names.size(); ++at) {
        const auto& [our_name, our_column] = ours[at];
        const auto& [their_name, their_column] = theirs[at];
        if (our_name != their_name) {
            const bool missing = our_name < their_name;
            throw InputError(
                "{} was trained {} the feature {}; give the columns the names that they had, or "
                "no header to go by their order",
                model, missing ? "with" : "without",
                text::in_quotes(missing ? names[our_column]
                                        : block.info.feature_names[their_column]));
        }
        new_number[their_column] = our_column;
    }
    if (std::ranges::is_sorted(new_number)) return;
    SparseRows& features = block.sparse_features();
    for (std::int32_t& column : features.columns) column = new_number[column];
    sort_and_merge(features);
}

}  // namespace

GivenSettings Predictor::shape() const {
    const NamedValues values = to_values(settings);
    GivenSettings fixed{{"encoder", is_table() ? "table" : has_table() ? "both" : "features"}};
    for (const char* name : {"model", "dim", "hidden", "activation", "encoder-bias", "context"})
        fixed[name] = to_text(values.at(name));
    if (graph.has_numbers()) fixed["target-scale"] = to_text(values.at("target-scale"));
    if (context && (context->plan.follows_tags() || context->plan.shape != Shape::none))
        for (const char* name : {"context-plan", "paths"}) fixed[name] = to_text(values.at(name));
    return fixed;
}

Predictor Predictor::without_features() const {
    Predictor bare = *this;
    bare.scaling = {};
    bare.graph.features = 0;
    bare.graph.feature_names.clear();
    return bare;
}

Predictor Predictor::as_table() const {
    Predictor table = without_features();
    table.settings.encoder = EncoderKind::table;
    table.settings.context = ContextUse::none;
    table.context = nullptr;
    return table;
}

void Predictor::fit_features(Graph& block, const std::string& name) const {
    if (!uses_features()) return;
    GraphInfo& info = block.info;
    if (info.features == 0)
        throw InputError(
            "{} was trained on {} features, and this graph has none; give them with --features",
            name, graph.features);
    if (info.feature_count_is_lower_bound && info.features < graph.features) {
        block.sparse_features();
        info.features = graph.features;
    }
    if (info.features != graph.features)
        throw InputError(
            "{} was trained on {} features, but these nodes have {}; give the same columns, or "
            "train a new model",
            name, graph.features, info.features);
    formats::refuse_changed_units(graph.reading, info.reading, name);
    if (graph.feature_names.empty()) return;
    if (!info.feature_names.empty()) order_columns(block, graph.feature_names, name);
    info.feature_names = graph.feature_names;
}

std::vector<std::string> Predictor::check_relations(const GraphInfo& given,
                                                    const std::string& name) const {
    if (!context || !context->plan.follows_tags() || given.edges == 0) return {};
    const std::vector<std::string> followed = context->plan.relations_followed();
    std::vector<std::string> lacking = filtered(followed, [&](const std::string& relation) {
        return !relation.empty() && std::ranges::count(given.relations.names, relation) == 0;
    });
    if (!given.relations.has_tags() || (!lacking.empty() && lacking == followed))
        throw InputError(
            "{} goes by {}, which this graph lacks; give its edges as they were given in training",
            name,
            lacking.empty() ? "the edges' direction"
                            : "the relations " + text::quoted_list(lacking));
    return lacking;
}

void Predictor::renumber_classes(Graph& block) const {
    if (block.info.classes() == 0) return;
    if (graph.classes() > 0 && graph.has_numbers() != block.info.has_numbers())
        throw InputError("the model of --init predicts {}, so --target-type cannot change",
                         graph.has_numbers() ? "numbers" : "classes");
    if (block.info.has_numbers()) return;
    std::vector<std::string> names = graph.class_names;
    std::vector<std::int32_t> new_number;
    for (const std::string& name : block.info.class_names) {
        new_number.push_back(
            static_cast<std::int32_t>(std::ranges::find(names, name) - names.begin()));
        if (new_number.back() == std::ssize(names)) names.push_back(name);
    }
    SparseRows& labels = block.labels;
    for (std::int32_t& label : labels.columns) label = new_number[label];
    for (Index row = 0; row < labels.rows(); ++row)
        std::sort(labels.columns.begin() + labels.offsets[row],
                  labels.columns.begin() + labels.offsets[row + 1]);
    block.info.class_names = std::move(names);
}

}  // namespace ucmf
