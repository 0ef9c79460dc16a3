#include "ucmf/results/stored/stored_model.hpp"

#include <tuple>

#include "ucmf/context/refinement.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/option_values.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/experiment/tensor_io.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/graph/builder.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/stored/stored_context.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

std::vector<float> read_if_present(const h5::Reader& file, const std::string& dataset,
                                   Index length) {
    if (!file.has(dataset)) return {};
    file.expect_shape(dataset, {length});
    return file.read<float>(dataset);
}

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

}  // namespace

void write_model(h5::Writer& file, const Shard& shard, const Attempt& attempt,
                 const FeatureScaling& scaling) {
    const Calibration& calibration = attempt.evaluation->predictions.calibration;
    const auto write_if_any = [&](const char* dataset, const std::vector<float>& values) {
        if (!values.empty()) file.write(dataset, values);
    };
    const bool uses_features = attempt.settings().uses_features(shard.info.features);
    file.set_attributes("/model",
                        {{"features", uses_features ? shard.info.features : 0},
                         {"multi_label", Index{shard.info.target == Target::label_set}},
                         {"feature_scaling", name_of(uses_features ? scaling.kind : Scaling::none)},
                         {"sharpness", calibration.sharpness}});
    if (uses_features) {
        write_if_any("/model/feature_shifts", scaling.shifts);
        write_if_any("/model/feature_factors", scaling.factors);
        write_if_any("/model/feature_knees", scaling.knees);
        write_feature_names(file, shard.info.feature_names);
    }
    write_if_any("/model/class_offsets", calibration.offsets);
    write_if_any("/model/class_favours", calibration.favours);
    write_reading(file, "/model/reading", shard.info.reading);
    write_tensors(file, shard, "/model", attempt.learner->parameters());
    if (attempt.context) write_context_fit(file, *attempt.context->fit);
    if (attempt.context || attempt.settings().encoder == EncoderKind::both)
        write_landmarks(file, shard);
}

StoredModel::StoredModel(const Communicator& comm, const std::string& path) : comm_(comm) {
    comm.together([&] {
        const h5::Reader& file = file_.emplace(path, result_file);
        if (!file.has("/model"))
            throw InputError("{} holds no model; give a result of train", path);
        for (const auto& [name, value] : file.attributes("/config"))
            settings_[name] = to_text(value);
        fingerprint_ = file.attribute<std::string>("/", "job_fingerprint");
        class_names_ = file.read_texts("/classes");
        if (file.attribute<Index>("/model", "multi_label") != 0) target_ = Target::label_set;
        features_ = file.attribute<Index>("/model", "features");
        feature_names_ = read_feature_names(file, features_);
        const auto scaling = file.attribute<std::string>("/model", "feature_scaling");
        scaling_ = {static_cast<Scaling>(parse_choice("feature-scaling", scaling, scaling_names)),
                    read_if_present(file, "/model/feature_shifts", features_),
                    read_if_present(file, "/model/feature_factors", features_),
                    read_if_present(file, "/model/feature_knees", features_)};
        has_context_ = file.has("/model/context");
        has_table_ = overridden({}, settings_).has_table(features_);
        edges_ = file.attribute<Index>("/", "edges");
        reading_ = read_reading(file, "/model/reading");
        if (!file.has("/model/class_offsets")) return;
        calibration_ = {file.attribute<double>("/model", "sharpness"),
                        read_if_present(file, "/model/class_offsets", std::ssize(class_names_)),
                        read_if_present(file, "/model/class_favours", std::ssize(class_names_))};
    });
}

GivenSettings StoredModel::shape_settings() const {
    GivenSettings shape;
    for (const char* name : {"model", "dim", "hidden", "activation", "encoder-bias"})
        if (settings_.contains(name)) shape[name] = settings_.at(name);
    shape["context"] = has_context() ? "always" : "none";
    shape["encoder"] = is_table() ? "table" : has_table() ? "both" : "features";
    return shape;
}

std::shared_ptr<const ContextFit> StoredModel::context_plan() const {
    const auto plan = std::make_shared<ContextFit>();
    comm_.together([&] { *plan = read_context_fit(*file_, features_); });
    return plan;
}

void StoredModel::fit_features(Graph& block) const {
    if (!uses_features()) return;
    GraphInfo& info = block.info;
    if (info.features == 0)
        throw InputError(
            "{} was trained on {} features, and this graph has none; give them with --features",
            file_->path(), features_);
    if (info.feature_count_is_lower_bound && info.features < features_) info.features = features_;
    if (info.features != features_)
        throw InputError(
            "{} was trained on {} features, but these nodes have {}; give the same columns, or "
            "train a new model",
            file_->path(), features_, info.features);
    if (feature_names_.empty()) return;
    if (!info.feature_names.empty()) order_columns(block);
    info.feature_names = feature_names_;
}

void StoredModel::order_columns(Graph& block) const {
    const auto ours = by_name(feature_names_);
    const auto theirs = by_name(block.info.feature_names);
    std::vector<std::int32_t> new_number(features_);
    for (Index at = 0; at < features_; ++at) {
        const auto& [our_name, our_column] = ours[at];
        const auto& [their_name, their_column] = theirs[at];
        if (our_name != their_name) {
            const bool missing = our_name < their_name;
            throw InputError(
                "{} was trained {} the feature {}; give the columns the names that they had, or "
                "no header to go by their order",
                file_->path(), missing ? "with" : "without",
                text::in_quotes(missing ? feature_names_[our_column]
                                        : block.info.feature_names[their_column]));
        }
        new_number[their_column] = our_column;
    }
    for (std::int32_t& column : block.features.columns) column = new_number[column];
    sort_and_merge(block.features);
}

void StoredModel::become_table() {
    features_ = 0;
    has_context_ = false;
    has_table_ = became_table_ = true;
    scaling_ = {};
}

NodeMatch& StoredModel::match_nodes(const Graph& block) {
    NodeNames names;
    comm_.on_root([&] { names = read_node_names(*file_); });
    return match_ = NodeMatch(comm_, block, std::move(names));
}

std::vector<bool> StoredModel::known_rows(const Shard& shard) const {
    std::vector<bool> known = match_.earlier_rows(comm_, shard);
    if (!file_->has("/nodes/blank")) return known;
    Matrix blank(shard.rows(), 1);
    read_by_node(comm_, *file_, shard, "/nodes/blank", blank, match_.node_of_row());
    for (Index row = 0; row < shard.rows(); ++row) known[row] = known[row] && *blank[row] == 0;
    return known;
}

std::vector<Role> StoredModel::earlier_roles(const Shard& shard) const {
    const std::span<const NodeId> node_of_row = match_.node_of_row();
    std::vector<Role> roles(shard.rows(), Role::none);
    comm_.together([&] {
        file_->expect_shape("/nodes/split", {std::ssize(node_of_row)});
        const std::vector<Role> stored = file_->read<Role>("/nodes/split");
        for (std::size_t row = 0; row < stored.size(); ++row) {
            if (node_of_row[row] < 0) continue;
            const Ownership::Place place = shard.ownership.place(node_of_row[row]);
            if (place.rank == comm_.rank()) roles[place.row] = stored[row];
        }
    });
    return roles;
}

Kinship StoredModel::kinship(const Shard& shard) const {
    return judge_kinship(comm_, *file_, shard, match_.node_of_row());
}

SparseRows StoredModel::training_labels(const Shard& shard) const {
    const std::vector<Role> roles = earlier_roles(shard);
    const SparseRows known =
        objective_of(target_).read_targets(comm_, *file_, shard, match_.node_of_row());
    SparseRows labels;
    for (Index row = 0; row < shard.rows(); ++row) {
        for (const std::int32_t label : known.columns_of(row))
            if (roles[row] == Role::train) labels.columns.push_back(label);
        labels.end_row();
    }
    return labels;
}

void StoredModel::renumber_classes(Graph& block) const {
    if (block.info.classes() == 0) return;
    std::vector<std::string> names = class_names_;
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

void StoredModel::load_into(const Shard& shard, Learner& learner) const {
    Tensors tensors = learner.parameters();
    if (class_names_.empty())
        std::erase_if(tensors,
                      [](const Tensor& tensor) { return tensor.name.starts_with("head_"); });
    if (became_table_) {
        const View table = *tensors.front().values;
        read_by_node(comm_, *file_, shard, "/embeddings", table, match_.node_of_row());
        set_resting_length(table);
        tensors.erase(tensors.begin());
    }
    read_tensors(comm_, *file_, shard, "/model", tensors, match_.node_of_row());
}

}  // namespace ucmf
