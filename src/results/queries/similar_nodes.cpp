// The nodes go in rounds. In each, every rank searches for its share of them and formats the
// lines, and rank 0 writes those in order. So memory is bounded, and the output is the same on any
// number of ranks.
#include "ucmf/analysis/nearest.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/results/queries/answers.hpp"

namespace ucmf {
namespace {

// Enough that reading the file is a small part of a round.
constexpr Index most_queries_per_rank = 2048;
constexpr Index most_lines_per_round = 1 << 21;
constexpr double wanted_recall = 0.97;
constexpr Index queries_for_recall = 1000;

// A blank node has no similar nodes and is not one.
Points without_blanks(std::span<const Index> rows, UnitRows read,
                      const std::vector<bool>& are_wanted = {}) {
    const Points all{{rows.begin(), rows.end()}, std::move(read.vectors)};
    return all.at(filtered(consecutive({0, all.size()}), [&](NodeId at) {
        return read.blank[at] == 0 && (are_wanted.empty() || are_wanted[at]);
    }));
}

Points points_to_list(const StoredVectors& stored, const std::string& kind, Range rows) {
    return without_blanks(consecutive<Index>(rows), stored.read(rows),
                          kind.empty() ? std::vector<bool>() : stored.are_of_kind(kind, rows));
}

// The file's vectors stream past.
NearLists search_exactly(const StoredVectors& stored, const SimilarRequest& request,
                         const Points& queries) {
    if (queries.size() == 0) return {};
    NearestSoFar nearest(queries, request.top);
    nearest.select(consecutive({0, queries.size()}));
    for (const Range block : stored.blocks()) {
        const Points points = points_to_list(stored, request.kind, block);
        nearest.meet(points.nodes, points.vectors);
    }
    return nearest.finish();
}

class ApproximateSearch {
public:
    /// Collective. One sample chooses how many cells to probe, and another measures what that
    /// finds.
    ApproximateSearch(const Communicator& comm, const StoredVectors& stored,
                      const SimilarRequest& request)
        : top_(request.top), index_(comm, stored.nodes(), own_points(comm, stored, request.kind)) {
        const auto recalls_on = [&](std::uint64_t sample) {
            const Random random(sample, Purpose::nearest_cells);
            const std::vector<Index> rows = mapped(
                consecutive<Index>(Range{0, queries_for_recall}.share(comm.rank(), comm.size())),
                [&](Index at) { return random.below(stored.nodes(), at); });
            Points queries;
            comm.together([&] { queries = without_blanks(rows, stored.gather(rows)); });
            return index_.recalls(queries, top_);
        };
        const std::vector<double> recalls = recalls_on(1);
        probes_ =
            std::max<Index>(1, std::ranges::lower_bound(recalls, wanted_recall) - recalls.begin());
        recall_ = recalls_on(2)[std::min(probes_, index_.cells())];
    }

    /// Collective.
    NearLists search(const Points& queries) const { return index_.search(queries, top_, probes_); }
    double recall() const { return recall_; }

private:
    static Points own_points(const Communicator& comm, const StoredVectors& stored,
                             const std::string& kind) {
        Points own;
        comm.together([&] {
            own = points_to_list(stored, kind,
                                 Range{0, stored.nodes()}.share(comm.rank(), comm.size()));
        });
        return own;
    }

    Index top_;
    CellIndex index_;
    Index probes_ = 0;
    double recall_ = 0;
};

std::vector<Index> rows_to_ask(const StoredVectors& stored, const std::vector<std::string>& ids) {
    std::vector<Index> rows = stored.rows_of(ids);
    for (std::size_t at = 0; at < ids.size(); ++at)
        if (rows[at] == StoredVectors::unknown)
            throw InputError("{}", stored.describe_unknown(ids[at]));
    const UnitRows asked = stored.gather(rows);
    for (std::size_t at = 0; at < ids.size(); ++at)
        if (asked.blank[at])
            throw InputError(
                "the vector of node '{}' says nothing, so no node is similar to it: it is zero, or "
                "the node has neither edges nor features",
                printable(ids[at]));
    return rows;
}

std::string similar_lines(const StoredVectors& stored, const Points& queries,
                          const NearLists& nearest, CsvFields& field, Answered& answered) {
    std::vector<Index> neighbours;
    for (const std::vector<Near>& nodes : nearest)
        for (const Near& near : nodes) neighbours.push_back(near.node);
    const std::vector<std::string> ids =
        stored.ids_of(std::vector<Index>(queries.nodes.begin(), queries.nodes.end()));
    const std::vector<std::string> neighbour_ids = stored.ids_of(neighbours);

    std::string lines;
    auto neighbour_id = neighbour_ids.begin();
    for (Index query = 0; query < queries.size(); ++query)
        for (const Near& near : nearest[query])
            lines += fmt::format("{},{},{}\n", field(ids[query]), field(*neighbour_id++),
                                 std::clamp(near.cosine, -1.0F, 1.0F));
    answered.rows += std::ssize(neighbours);
    return lines;
}

}  // namespace

Answered write_similar(const Communicator& comm, const StoredVectors& stored,
                       const SimilarRequest& request, const AnswerSink& sink) {
    std::vector<Index> asked;
    comm.on_root([&] {
        if (!request.kind.empty()) stored.are_of_kind(request.kind, {0, 1});
        if (!request.ids.empty()) asked = rows_to_ask(stored, request.ids);
        sink.write("id,neighbour,similarity\n");
    });
    comm.broadcast(asked);
    std::optional<ApproximateSearch> cells;
    if (request.approximate) cells.emplace(comm, stored, request);

    const Index count = asked.empty() ? stored.nodes() : std::ssize(asked);
    const Index most_queries =
        divide_up(most_lines_per_round, std::min(request.top, stored.nodes()));
    CsvFields field{sink.verbatim};
    Answered own;
    for (const Range round : pieces_of(
             {0, count},
             cells ? most_queries : std::min(most_queries, most_queries_per_rank * comm.size()))) {
        const Range share = round.share(comm.rank(), comm.size());
        Points queries;
        comm.together([&] {
            const std::vector<Index> rows = mapped(consecutive<Index>(share), [&](Index at) {
                return asked.empty() ? at : asked[at];
            });
            queries = without_blanks(rows, stored.gather(rows));
        });
        own.blank += share.size() - queries.size();
        NearLists nearest = cells ? cells->search(queries) : NearLists();
        std::string lines;
        comm.together([&] {
            if (!cells) nearest = search_exactly(stored, request, queries);
            lines = similar_lines(stored, queries, nearest, field, own);
        });
        const std::vector<char> all = comm.gather<char>(lines);
        comm.on_root([&] { sink.write({all.data(), all.size()}); });
    }
    return {comm.sum(own.rows), comm.sum(own.blank), comm.sum(field.guarded),
            cells ? std::optional(cells->recall()) : std::nullopt};
}

}  // namespace ucmf
