#pragma once

#include "ucmf/job/request.hpp"

namespace ucmf {

/// Whether a model with context spreads its training labels over the new graph.
enum class StoredLabels { automatic, use, ignore };

struct PredictRequest {
    std::string command_line;
    std::string model;
    InputOptions input;
    std::string output;
    double smoothing = -1;  ///< If negative, the model's.
    StoredLabels stored_labels = StoredLabels::automatic;
};

struct Predicted {
    Index nodes;
    Index dim;
    Index classes;
    bool has_numbers = false;
};

/// Collective. Embeds and classifies a graph with a stored model, and writes the result.
Predicted run_prediction(const Communicator& comm, PredictRequest request);

}  // namespace ucmf
