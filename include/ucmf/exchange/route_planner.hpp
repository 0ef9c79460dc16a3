#pragma once

#include "ucmf/exchange/exchange.hpp"
#include "ucmf/graph/ownership.hpp"

namespace ucmf {

/// Which rows one step needs on this rank, and where they will be.
struct Demand {
    /// Set by the caller, repeats allowed: node × rows_a_node + which of the node's rows.
    std::vector<Index> wanted;

    std::vector<std::int32_t> rows;  ///< The working row of each of `wanted`.
    /// The local row to compute for each own working row: the distinct ones of `wanted`, in order
    /// of first mention, then those that only other ranks want.
    std::vector<NodeId> own;
    Route route;
};

/// Plans many steps in one exchange of requests. Its cost follows the demands, not the graph.
class RoutePlanner {
public:
    /// `rows_a_node` is 1, or 2 for models with a second, context vector.
    RoutePlanner(const Communicator& comm, const Ownership& ownership, int rows_a_node = 1)
        : comm_(comm), ownership_(ownership), shift_(rows_a_node - 1) {}

    /// Collective. All ranks pass the same number of demands.
    void plan(std::span<Demand> demands);

private:
    /// Numbers keys in order of first mention.
    class Numbering {
    public:
        void reset(Index most_keys);
        /// The key's number, which is `next` if it is new.
        std::int32_t number(std::uint32_t key, std::int32_t next);

    private:
        struct Cell {
            std::uint32_t key;
            std::int32_t number;
        };
        std::vector<Cell> cells_;
        int shift_ = 0;
    };
    struct Remote {
        std::int32_t at;  // In `Demand::wanted`.
        NodeId slot;
    };
    struct Ghost {
        int rank;
        NodeId row;
        std::int32_t mention;
    };
    struct Request {
        int rank;
        NodeId row;
        std::int32_t demand;
    };

    void place_ghosts(Demand& demand, std::int32_t index);
    void place_own_rows(Demand& demand, std::int32_t index);

    const Communicator& comm_;
    const Ownership& ownership_;
    int shift_;
    Numbering numbering_;
    std::vector<Remote> remote_;
    std::vector<Ghost> ghosts_;
    ByRank<Ghost> ghosts_by_owner_;
    std::vector<std::int32_t> ghost_of_mention_;
    std::vector<Request> requests_;
    ByRank<Request> sent_;
    ByRank<Request> received_;
    std::vector<Index> next_request_;
};

}  // namespace ucmf
