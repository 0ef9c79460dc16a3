#include "ucmf/results/stored/vector_file.hpp"

#include <charconv>
#include <unordered_set>

#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/input.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/results/export.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/stored/vector_text.hpp"

namespace ucmf {
namespace {

// A formula without an apostrophe shows that the export was --verbatim.
void remove_guards(std::vector<std::string>& ids) {
    if (std::ranges::any_of(ids, looks_like_formula)) return;
    for (std::string& id : ids)
        if (looks_guarded(id)) id.erase(0, 1);
}

// Any other table, or an array, is read as features are.
NamedVectors read_as_features(const std::string& path) {
    ReadReport report;
    const Graph graph = read_graph({.features = path, .no_labels = true}, report);
    NamedVectors vectors{
        {}, std::vector<float>(graph.rows() * graph.info.features), graph.info.features};
    for (Index row = 0; row < graph.rows(); ++row) {
        vectors.ids.push_back(graph.names[row]);
        graph.features.for_each_in(row, [&](Index column, float value) {
            vectors.values[row * vectors.dim + column] = value;
        });
    }
    return vectors;
}

NamedVectors read_vectors(const std::string& path) {
    if (lower_case_extension(path) == ".txt") return read_word2vec(path);
    if (lower_case_extension(path) == ".csv") {
        std::optional<NamedVectors> vectors = read_exported_csv(path);
        if (!vectors) vectors = read_as_features(path);
        remove_guards(vectors->ids);
        return std::move(*vectors);
    }
    NamedVectors vectors = read_as_features(path);
    const std::string ids_path = Export{.output = path}.ids_output();
    std::vector<std::string> ids = lines_of(ids_path, vectors.ids.size());
    if (ids.size() != vectors.ids.size())
        throw InputError("{} has {} ids for the {} rows of {}", ids_path, ids.size(),
                         vectors.ids.size(), path);
    vectors.ids = std::move(ids);
    return vectors;
}

// As a graph's: numbers if all are plain integers.
NodeNames as_names(const std::string& path, std::vector<std::string> ids) {
    NodeNames names;
    std::unordered_set<std::string_view> seen;
    for (const std::string& id : ids) {
        if (!seen.insert(id).second) throw InputError("{} has two vectors for '{}'", path, id);
        std::int64_t number = 0;
        std::from_chars(id.data(), id.data() + id.size(), number);
        if (std::to_string(number) == id) names.numbers.push_back(number);
    }
    return names.numbers.size() == ids.size() ? names : NodeNames{{}, std::move(ids)};
}

}  // namespace

bool VectorFile::is_one(const std::string& path) {
    const std::string extension = lower_case_extension(path);
    return (extension == ".npy" || extension == ".csv" || extension == ".txt") &&
           !h5::Reader::is_kind(path, result_file);
}

VectorFile::VectorFile(const Communicator& comm, const std::string& path) : comm_(comm) {
    comm.on_root([&] {
        NamedVectors read = read_vectors(path);
        if (read.dim == 0 || read.ids.empty()) throw InputError("{} holds no vectors", path);
        dim_ = read.dim;
        fingerprint_ = fmt::format("{:016x}", checksum_of(0, read.values));
        names_ = as_names(path, std::move(read.ids));
        vectors_ = Matrix(names_.size(), dim_);
        for (Index row = 0; row < vectors_.rows(); ++row)
            std::copy_n(&read.values[row * dim_], dim_, vectors_[row]);
    });
    comm.broadcast_value(dim_);
    comm.broadcast(fingerprint_);
}

void VectorFile::scatter(const Shard& shard, const NodeMatch& match, View table) const {
    constexpr Index rows_a_round = 1 << 14;
    const std::span<const NodeId> nodes = match.node_of_row();
    for (Index first = 0; first < std::ssize(nodes); first += rows_a_round) {
        const Index count = std::min(rows_a_round, std::ssize(nodes) - first);
        std::vector<float> values(comm_.is_root() ? count * dim_ : 0);
        if (comm_.is_root()) pack(vectors_.slice(first, count), values);
        comm_.broadcast(values);
        for (Index at = 0; at < count; ++at) {
            if (nodes[first + at] < 0) continue;
            const Ownership::Place place = shard.ownership.place(nodes[first + at]);
            if (place.rank == comm_.rank()) std::copy_n(&values[at * dim_], dim_, table[place.row]);
        }
    }
}

}  // namespace ucmf
