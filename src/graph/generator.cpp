// Node i has class i mod C and links to earlier nodes, mostly of its own class, with a bias
// towards the earliest that gives the degrees a power-law tail.
#include "ucmf/graph/generator.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

constexpr Index features_a_node = 20;
constexpr double telling_feature_share = 0.2;
constexpr Index nodes_a_round = 1 << 18;

struct Edge {
    NodeId from;
    NodeId to;
};

// Node i links to earlier nodes only, so no edge can be drawn twice. The edges are dealt evenly,
// except that the first nodes have too few predecessors and link to all of them.
class EdgeQuota {
public:
    EdgeQuota(Index nodes, Index edges) : nodes_(nodes), edges_(edges) {
        while (full_ < nodes && full_ * (nodes - full_) < edges_) edges_ -= full_++;
    }
    Index of(Index node) const {
        if (node < full_) return node;
        return Range{0, edges_}.share(node - full_, nodes_ - full_).size();
    }

private:
    Index nodes_;
    Index edges_;  // Left for the nodes from full_ on.
    Index full_ = 0;
};

// Squaring a uniform draw favours early nodes, which become the hubs.
Index skewed_below(Index bound, std::uint64_t bits) {
    const double unit = to_unit(bits);
    return static_cast<Index>(unit * unit * static_cast<double>(bound));
}

void draw_earlier_neighbours(const GeneratorSettings& settings, const Random& random, Index node,
                             Index count, std::vector<NodeId>& chosen) {
    const Index earlier_classmates = node / settings.classes;
    chosen.clear();
    for (Index attempt = 0; std::ssize(chosen) < count;) {
        for (Index missing = count - std::ssize(chosen); missing > 0; --missing, ++attempt) {
            const Random::Words draw = random.words(node, attempt);
            // After many repeats the class or the hubs are used up, and any node will do.
            const bool exhausted = attempt > 4 * count;
            const bool within = earlier_classmates > 0 && to_unit(draw[0]) < settings.homophily;
            Index other = skewed_below(within ? earlier_classmates : node, draw[1]);
            if (within) other = other * settings.classes + node % settings.classes;
            chosen.push_back(static_cast<NodeId>(exhausted ? attempt % node : other));
        }
        std::ranges::sort(chosen);
        chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
    }
}

// Collective. Shows `visit` both directions of every edge that starts in this rank's block.
template <class Visit>
void for_each_edge(const Communicator& comm, const GeneratorSettings& settings, Visit visit) {
    const Random random = Random(settings.seed, Purpose::generator).fork(0);
    const EdgeQuota quota(settings.nodes, settings.edges);
    const Range block = Range{0, settings.nodes}.share(comm.rank(), comm.size());
    const auto holder = [&](const Edge& edge) {
        return ((edge.from + Index{1}) * comm.size() - 1) / settings.nodes;
    };
    const Index rounds = divide_up(settings.nodes, nodes_a_round);
    std::vector<NodeId> neighbours;
    std::vector<Edge> reversed;
    ByRank<Edge> sent;
    ByRank<Edge> received;
    for (Index round = 0; round < rounds; ++round) {
        const Range nodes = block.share(round, rounds);
        reversed.clear();
        for (auto node = static_cast<NodeId>(nodes.first); node < nodes.last; ++node) {
            draw_earlier_neighbours(settings, random, node, quota.of(node), neighbours);
            for (const NodeId other : neighbours) {
                visit(Edge{node, other});
                reversed.push_back({other, node});
            }
        }
        sent.group(reversed, comm.size(), holder);
        comm.all_to_all(sent, received);
        for (const Edge& edge : received.items) visit(edge);
    }
}

// Collective. Draws the edges twice, to count and to place them, rather than hold a list of them.
SparseRows draw_adjacency(const Communicator& comm, const GeneratorSettings& settings,
                          Range block) {
    SparseRows adjacency = SparseRows::empty(block.size());
    std::vector<Index>& offsets = adjacency.offsets;
    for_each_edge(comm, settings, [&](Edge edge) { ++offsets[edge.from - block.first]; });
    for (Index row = 0; row < block.size(); ++row) offsets[row + 1] += offsets[row];
    adjacency.columns.resize(offsets.back());
    for_each_edge(comm, settings, [&](Edge edge) {
        adjacency.columns[--offsets[edge.from - block.first]] = edge.to;
    });
    for (Index row = 0; row < block.size(); ++row)
        std::sort(adjacency.columns.begin() + offsets[row],
                  adjacency.columns.begin() + offsets[row + 1]);
    return adjacency;
}

// Each class favours its own run of the features; the other draws are noise.
SparseRows draw_features(const GeneratorSettings& settings, Range block) {
    if (settings.features == 0) return SparseRows::empty(block.size());
    const Random random = Random(settings.seed, Purpose::generator).fork(1);
    const Range all{0, settings.features};
    const Index draws = std::min(features_a_node, divide_up(settings.features, 2));
    SparseRows features;
    features.columns.reserve(block.size() * draws);
    for (Index node = block.first; node < block.last; ++node) {
        const Range favoured = all.share(node % settings.classes, settings.classes);
        for (Index k = 0; k < draws; ++k) {
            const Random::Words draw = random.words(node, k);
            const Range pool = to_unit(draw[0]) < telling_feature_share ? favoured : all;
            features.columns.push_back(
                static_cast<std::int32_t>(pool.first + to_below(draw[1], pool.size())));
        }
        const auto row = features.columns.begin() + features.entries();
        std::sort(row, features.columns.end());
        features.columns.erase(std::unique(row, features.columns.end()), features.columns.end());
        features.end_row();
    }
    features.values.assign(features.columns.size(), 1.0F);
    return features;
}

}  // namespace

Graph generate_graph(const Communicator& comm, const GeneratorSettings& settings) {
    const Index most_edges = settings.nodes * (settings.nodes - 1) / 2;
    if (settings.edges > most_edges)
        throw InputError("{} nodes have room for {} edges, not {}", settings.nodes, most_edges,
                         settings.edges);
    if (settings.classes > settings.nodes)
        throw InputError("{} nodes cannot fill {} classes", settings.nodes, settings.classes);

    const Range block = Range{0, settings.nodes}.share(comm.rank(), comm.size());
    Graph graph{.info = {{settings.nodes, settings.edges, settings.features}}};
    graph.info.class_names =
        tabulate(settings.classes, [](Index at) { return std::to_string(at); });
    graph.first = block.first;
    graph.names = NodeNames::counting(block);
    graph.adjacency = draw_adjacency(comm, settings, block);
    graph.features = draw_features(settings, block);
    for (Index node = block.first; node < block.last; ++node) {
        graph.labels.columns.push_back(static_cast<std::int32_t>(node % settings.classes));
        graph.labels.end_row();
    }
    return graph;
}

}  // namespace ucmf
