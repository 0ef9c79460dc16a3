#include "ucmf/analysis/nearest.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr Index sampled_for_a_cell = 40;
constexpr int refits = 8;
constexpr Index points_shown_at_once = 1 << 16;
// Equal vectors share a cell. Beyond this many times the mean, a cell keeps only a sample.
constexpr Index largest_cell = 16;

// Collective. The points of all ranks, sorted by `key_of` their node.
Points joined_by(const Communicator& comm, const Points& own, auto key_of) {
    Points all{comm.join<NodeId>(own.nodes)};
    all.vectors = Matrix(all.size(), own.vectors.columns());
    std::ranges::copy(comm.join<float>(own.vectors.view().storage()), all.vectors.view().data);
    std::vector<NodeId> order = consecutive({0, all.size()});
    std::ranges::sort(order, {}, [&](NodeId place) { return key_of(all.nodes[place]); });
    return all.at(order);
}

}  // namespace

CellIndex::CellIndex(const Communicator& comm, Index nodes, Points own)
    : comm_(comm), own_(std::move(own)) {
    const Random random(0, Purpose::nearest_cells);
    const Index count = comm.sum(own_.size());
    const Index wanted = 2 * static_cast<Index>(std::sqrt(count)) + 1;
    const auto is_sampled = [&](NodeId place) {
        return random.below(count, own_.nodes[place]) < wanted * sampled_for_a_cell;
    };
    const Points sample =
        joined_by(comm, own_.at(filtered(consecutive({0, own_.size()}), is_sampled)),
                  [&](NodeId node) { return random.bits(node, 1); });
    const auto cells_of = [&](const Points& points) {
        return mapped(nearest_cells(points, 1),
                      [](const std::vector<Near>& best) { return -1 - best[0].node; });
    };

    // The centres get nodes below 0, so that no query takes one for itself.
    centres_ = sample.at(consecutive({0, std::min(wanted, sample.size())}));
    centres_.nodes = tabulate(cells(), [](Index cell) { return static_cast<NodeId>(-1 - cell); });
    const Points share =
        sample.at(consecutive(Range{0, sample.size()}.share(comm.rank(), comm.size())));
    std::vector<float> inverse_norms(cells());
    for (int refit = 0; refit < refits; ++refit) {
        const std::vector<std::int32_t> assigned = comm.join<std::int32_t>(cells_of(share));
        kernels::blend(centres_.vectors, 0, 1e-3F, centres_.vectors);  // An empty cell stays put.
        kernels::add_to_rows(sample.vectors, assigned, centres_.vectors);
        kernels::finish_rows({.unitise = true}, centres_.vectors, inverse_norms.data());
    }

    const std::vector<std::int32_t> assigned = cells_of(own_);
    std::vector<Index> sizes(cells(), 0);
    for (const std::int32_t cell : assigned) ++sizes[cell];
    comm.reduce_each<Index>(sizes);
    places_.resize(cells());
    cell_of_.assign(nodes, -1);
    for (NodeId place = 0; place < own_.size(); ++place) {
        const std::int32_t cell = cell_of_[own_.nodes[place]] = assigned[place];
        if (random.below(sizes[cell], own_.nodes[place], 2) <
            largest_cell * divide_up(count, cells()))
            places_[cell].push_back(place);
    }
    comm.reduce_each<std::int32_t>(cell_of_, Reduce::max);
}

NearLists CellIndex::nearest_cells(const Points& queries, Index count) const {
    NearestSoFar nearest(queries, count);
    for (const Range some : pieces_of({0, queries.size()}, 512)) {
        nearest.select(consecutive(some));
        nearest.meet(centres_.nodes, centres_.vectors);
    }
    return nearest.finish();
}

Points CellIndex::members_of(Range cells, std::vector<Index>& firsts) const {
    std::vector<NodeId> places;
    for (Index cell = cells.first; cell < cells.last; ++cell)
        places.insert(places.end(), places_[cell].begin(), places_[cell].end());
    Points members = own_.at(places);
    if (comm_.size() > 1)
        members =
            joined_by(comm_, members, [&](NodeId node) { return std::pair(cell_of_[node], node); });
    firsts = tabulate(cells.size() + 1, [&](Index at) -> Index {
        return std::ranges::lower_bound(members.nodes, cells.first + at, {},
                                        [&](NodeId node) { return cell_of_[node]; }) -
               members.nodes.begin();
    });
    return members;
}

NearLists CellIndex::search(const Points& queries, Index top, Index probes) const {
    std::vector<std::vector<NodeId>> askers(cells());
    for (const Range some : pieces_of({0, queries.size()}, 8192)) {
        const NearLists probed = nearest_cells(queries.at(consecutive(some)), probes);
        for (Index at = 0; at < some.size(); ++at)
            for (const Near& cell : probed[at])
                askers[-1 - cell.node].push_back(static_cast<NodeId>(some.first + at));
    }
    NearestSoFar nearest(queries, top);
    std::vector<Index> firsts;
    const Index rounds = divide_up(std::ssize(cell_of_), points_shown_at_once);
    for (Index round = 0; round < rounds; ++round) {
        const Range shown = Range{0, cells()}.share(round, rounds);
        const Points members = members_of(shown, firsts);
        for (Index at = 0; at < shown.size(); ++at) {
            const Range cell{firsts[at], firsts[at + 1]};
            const std::span<const NodeId> all = askers[shown.first + at];
            for (const Range some : pieces_of({0, std::ssize(all)}, 256)) {
                nearest.select(all.subspan(some.first, some.size()));
                nearest.meet(std::span(members.nodes).subspan(cell.first, cell.size()),
                             members.vectors.view().slice(cell));
            }
        }
    }
    return nearest.finish();
}

std::vector<double> CellIndex::recalls(const Points& queries, Index top) const {
    const NearLists truth = search(queries, top, cells());
    const NearLists probed = nearest_cells(queries, cells());
    std::vector<double> found(cells() + 1, 0.0);
    for (Index query = 0; query < queries.size(); ++query)
        for (const Near& near : truth[query])
            ++found[1 + std::ranges::find(probed[query], -1 - cell_of_[near.node], &Near::node) -
                    probed[query].begin()];
    comm_.reduce_each<double>(found);
    std::partial_sum(found.begin(), found.end(), found.begin());
    return mapped(found, [&](double count) { return found.back() > 0 ? count / found.back() : 1; });
}

}  // namespace ucmf
