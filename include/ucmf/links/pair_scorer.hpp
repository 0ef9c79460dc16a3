// A small network that tells edges from non-edges by a pair's inputs. Its score is the logarithm of
// how many times likelier the pair is to be a link than a random pair is.
#pragma once

#include "ucmf/links/method.hpp"

namespace ucmf::links {

/// Collective. It learns from the slices after the first. None if those have too few edges.
std::unique_ptr<Method> train_pair_scorer(const Communicator& comm, const Shard& shard,
                                          std::uint64_t seed);

}  // namespace ucmf::links
