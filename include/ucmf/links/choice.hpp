#pragma once

#include "ucmf/links/method.hpp"

namespace ucmf::links {

/// How one method did on the held-out edges. Lists have a recall, and pairs a ranking.
struct Quality {
    std::string method;
    double recall = Ranking::undefined;
    Ranking ranking;
};

struct Choice {
    std::unique_ptr<Method> method;
    Index held_out_edges = 0;
    Quality chosen;
    Quality baseline;
    std::vector<Quality> others;
};

/// Collective. For lists of length `top`, or with 0 for scoring pairs.
Choice choose_method(const Communicator& comm, const Shard& shard, Index top, std::uint64_t seed);

}  // namespace ucmf::links
