#include "ucmf/results/stored/stored_model.hpp"

#include "ucmf/context/neighbour_fill.hpp"
#include "ucmf/context/refinement.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/experiment/tensor_io.hpp"
#include "ucmf/formats/load_graph.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf {

StoredModel::StoredModel(const Communicator& comm, const std::string& path) : comm_(comm) {
    comm.together([&] {
        predictor_ = read_predictor(file_.emplace(path, result_file));
        config_ = read_stored_config(*file_);
        fingerprint_ = file_->attribute<std::string>("/", "job_fingerprint");
        if (!file_->has("/embeddings")) return;
        // Most models do not need them, but they are most of the file, and show a bad copy.
        const Range nodes{0, file_->rows("/embeddings")};
        file_->verify("/embeddings", nodes.share(comm.rank(), comm.size()));
    });
}

void StoredModel::pass_on_reading(InputOptions& input) const {
    input.earlier_reading = predictor_.graph.reading;
    inherit_reading(config_, input);
    if (input.target_type.empty() && predictor_.graph.classes() > 0)
        input.target_type = predictor_.graph.has_numbers() ? "number" : "class";
    if (!predictor_.context || !predictor_.context->plan.follows_tags()) return;
    input.keeps_tags = true;
    if (input.relation_column.empty() && !input.input.empty() && input.schema.empty() &&
        config_.contains("relation-column") && !is_native_graph(input.input))
        input.relation_column = config_.at("relation-column");
}

void write_trained_before(h5::Writer& file, const NodeNames& names) {
    if (file.comm().any(names.size() > 0)) file.write("/model/trained_before", names.texts);
}

NodeNames StoredModel::trained_names() const {
    std::vector<std::string> ids;
    comm_.on_root([&] {
        if (file_->has("/model/trained_before")) ids = file_->read_texts("/model/trained_before");
        const NodeNames names = read_node_names(*file_);
        file_->expect_shape("/nodes/split", {names.size()});
        const std::vector<Role> roles = file_->read<Role>("/nodes/split");
        for (Index row = 0; row < names.size(); ++row)
            if (roles[row] == Role::train) ids.push_back(names[row]);
        std::ranges::sort(ids);
        ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    });
    return {{}, std::move(ids)};
}

// An edge is held out if its hash is under the share, so a larger share covers a smaller.
bool StoredModel::held_out_edges(const std::string& graph_fingerprint, double share,
                                 Index seed) const {
    return config_.contains("hold-out-edges") &&
           file_->attribute<double>("/config", "hold-out-edges") >= share &&
           file_->attribute<Index>("/config", "seed") == seed &&
           file_->attribute<std::string>("/", "graph_fingerprint") == graph_fingerprint;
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
    const SparseRows known = objective_of(predictor_.graph.target)
                                 .read_targets(comm_, *file_, shard, match_.node_of_row());
    return known.filtered([&](Index row, Index) { return roles[row] == Role::train; });
}

void StoredModel::load_into(const Shard& shard, Learner& learner, Encoding encoding) const {
    Tensors tensors = learner.parameters();
    if (predictor_.graph.classes() == 0)
        std::erase_if(tensors,
                      [](const Tensor& tensor) { return tensor.name.starts_with("head_"); });
    if (encoding == Encoding::table_of_embeddings) {
        const View table = *tensors.front().values;
        read_by_node(comm_, *file_, shard, "/embeddings", table, match_.node_of_row());
        set_resting_length(table);
        tensors.erase(tensors.begin());
    }
    read_tensors(comm_, *file_, shard, "/model", tensors, match_.node_of_row());
}

std::vector<bool> start_from_neighbours(const Task& task, Learner& learner,
                                        const std::vector<bool>& known, Unreached unreached) {
    std::vector<bool> reached = known;
    for (const Tensor& tensor : learner.parameters()) {
        if (tensor.rows_a_node == 0) continue;
        const View table = by_node(tensor);
        std::vector<bool> missing = known;
        missing.flip();
        fill_from_neighbours(task.comm, task.shard, missing, table);
        for (Index row = 0; row < table.rows; ++row) {
            reached[row] = !missing[row];
            if (missing[row] && unreached == Unreached::set_to_zero) set_zero(table.slice(row, 1));
        }
    }
    return reached;
}

}  // namespace ucmf
