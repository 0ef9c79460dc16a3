#include "ucmf/formats/pair_list.hpp"

#include "ucmf/formats/format.hpp"

namespace ucmf {

PairList read_pair_list(InputOptions options) {
    if (!text::is_one_of(options.header, {"", "input", "none"}))
        throw InputError("--header must be input or none, not {}", text::in_quotes(options.header));
    if (options.delimiter.size() > 1 && !text::is_one_of(options.delimiter, {"tab", "space"}))
        throw InputError("--delimiter must be one character, tab or space, not {}",
                         text::in_quotes(options.delimiter));
    options.format = "edges";
    options.ignore_weights = true;
    options.no_bipartite = true;  // Ids stay as written, since only their graph knows its sides.
    formats::GraphParts parts;
    formats::Reading reading{options, parts};
    formats::read_path(reading);

    const NodeNames names = parts.ids.number({parts.edges.ends});
    PairList pairs{.ends = std::move(parts.edges.ends), .notes = std::move(reading.notes)};
    for (Index id = 0; id < names.size(); ++id) pairs.ids.push_back(names[id]);
    return pairs;
}

}  // namespace ucmf
