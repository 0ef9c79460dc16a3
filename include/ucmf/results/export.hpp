// Per-node results in other programs' formats, in the input's order and under the user's ids.
// Rows are read and written in blocks, so memory does not grow with the graph.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

struct Export {
    enum class Content { embeddings, predictions, probabilities, communities };

    std::string result;
    std::string output;  ///< Its extension names the format.
    Content content = Content::embeddings;
    bool with_labels = false;  ///< Add known label and split to predictions or probabilities.
    bool verbatim = false;     ///< In CSV, leave alone the texts that look like formulas.

    /// Where the ids go if the output's format has no room for them; else empty.
    std::string ids_output() const;
};

struct Exported {
    Index nodes = 0;
    Index guarded_texts = 0;  ///< CSV fields that were given a leading apostrophe.
};

/// Throws InputError, and writes nothing, if the format cannot hold one of the ids.
Exported write_export(const Export& request);

}  // namespace ucmf
