#include "ucmf/results/stored/landmarks.hpp"

#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

constexpr Index landmark_count = 2000;
constexpr const char* landmark_edges = "/model/landmarks/edges";
constexpr const char* landmark_digests = "/model/landmarks/digests";
// A graph that has grown or been sampled since still has more than this share of its old edges.
constexpr double least_share_of_edges = 0.4;
constexpr double least_share_of_features = 0.5;

Random landmark_random() {
    return Random(0, Purpose::context_basis).fork(3);
}

// A random projection, so that numbers which were saved again with fewer digits still agree.
float feature_digest(const Features& features, Index row) {
    const Random random = landmark_random().fork(0);
    double sum = 0;
    double squares = 0;
    features.for_each_in(row, [&](Index column, float value) {
        sum += value * (2 * random.unit(column) - 1);
        squares += value * value;
    });
    return static_cast<float>(squares > 0 ? sum / std::sqrt(squares) + std::log(squares) : 0);
}

bool digests_agree(float first, float second) {
    return std::abs(first - second) < 2e-3F;
}

// The share of pairs that would agree if the nodes were shuffled.
double agreement_by_chance(std::span<const float> digests) {
    double agreeing = 0;
    for (std::size_t at = 0; at < digests.size(); ++at)
        agreeing += digests_agree(digests[at], digests[(at + digests.size() / 2) % digests.size()]);
    return agreeing / static_cast<double>(std::max<std::size_t>(1, digests.size()));
}

}  // namespace

void write_landmarks(h5::Writer& file, const Shard& shard) {
    struct Landmark {
        NodeId node;
        NodeId neighbour;
        float digest;
    };
    const Random random = landmark_random();
    std::vector<Landmark> chosen;
    for (Index row = 0; row < shard.rows(); ++row) {
        const auto neighbours = shard.adjacency.columns_of(row);
        const Random::Words draw = random.words(shard.nodes[row]);
        if (neighbours.empty() || to_below(draw[0], shard.info.nodes) >= landmark_count) continue;
        chosen.push_back({shard.nodes[row], neighbours[to_below(draw[1], std::ssize(neighbours))],
                          feature_digest(shard.features, row)});
    }
    chosen = file.comm().gather<Landmark>(chosen);
    std::ranges::sort(chosen, {},
                      [&](const Landmark& landmark) { return random.bits(landmark.node); });
    std::vector<NodeId> ends;
    std::vector<float> digests;
    for (const Landmark& landmark : chosen) {
        ends.insert(ends.end(), {landmark.node, landmark.neighbour});
        digests.push_back(landmark.digest);
    }
    file.write(landmark_edges, ends, 2);
    file.write(landmark_digests, digests);
}

Kinship judge_kinship(const Communicator& comm, const h5::Reader& file, const Shard& shard,
                      std::span<const NodeId> node_of_row) {
    std::vector<NodeId> ends;
    std::vector<float> digests;
    comm.together([&] {
        digests = file.read<float>(landmark_digests);
        file.expect_shape(landmark_edges, {std::ssize(digests), 2});
        ends = file.read<NodeId>(landmark_edges);
        for (NodeId& row_then_node : ends) {
            if (row_then_node < 0 || row_then_node >= std::ssize(node_of_row))
                file.fail(landmark_edges, "it names a node that there is not");
            row_then_node = node_of_row[row_then_node];
        }
    });
    if (std::ranges::all_of(node_of_row, [](NodeId node) { return node < 0; }))
        return Kinship::no_common_ids;

    std::array<double, 4> counts{};
    auto& [nodes, same_features, pairs, linked] = counts;
    for (std::size_t at = 0; at < digests.size(); ++at) {
        if (ends[2 * at] < 0) continue;
        const Ownership::Place place = shard.ownership.place(ends[2 * at]);
        if (place.rank != comm.rank()) continue;
        nodes += 1;
        same_features += digests_agree(digests[at], feature_digest(shard.features, place.row));
        if (ends[2 * at + 1] < 0) continue;
        pairs += 1;
        linked +=
            std::ranges::binary_search(shard.adjacency.columns_of(place.row), ends[2 * at + 1]);
    }
    comm.reduce_each(std::span<double>(counts));

    const auto beyond = [](double chance, double share) { return chance + share * (1 - chance); };
    const auto all_nodes = static_cast<double>(shard.info.nodes);
    const double density = 2 * static_cast<double>(shard.info.edges) / (all_nodes * all_nodes);
    if (pairs == 0 || linked < pairs * beyond(density, least_share_of_edges))
        return Kinship::other_edges;
    if (same_features < nodes * beyond(agreement_by_chance(digests), least_share_of_features))
        return Kinship::other_features;
    return Kinship::same_nodes;
}

}  // namespace ucmf
