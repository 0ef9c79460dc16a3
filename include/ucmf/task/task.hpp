#pragma once

#include "ucmf/core/random.hpp"
#include "ucmf/graph/split.hpp"
#include "ucmf/model/context_batch.hpp"
#include "ucmf/task/settings.hpp"

namespace ucmf {

/// What a model is trained on, and how. What it refers to must outlive the model.
struct Task {
    const Communicator& comm;
    const Shard& shard;
    const Split& split;
    const Settings& settings;
    std::uint64_t seed;
    const ContextRows* context = nullptr;  ///< Set if the settings ask for context.
    bool trains = true;                    ///< If not, the model needs no samplers or optimisers.
    /// Rows of a table that must stay as they are, since the graph lacks their earlier edges.
    const std::vector<bool>* settled = nullptr;

    Random random(Purpose purpose) const { return {seed, purpose}; }
    bool has_labels() const { return shard.info.classes() > 0; }
    /// This rank's part of a fixed, hashed sample of about `most` validation nodes.
    std::vector<NodeId> validation_rows(Index most) const {
        const Random draws = random(Purpose::validation_sample);
        std::vector<NodeId> rows = split.rows_with(Role::validation);
        std::erase_if(rows, [&](NodeId row) {
            return draws.below(split.validation_count, shard.nodes[row]) >= most;
        });
        return rows;
    }
};

}  // namespace ucmf
