// The rules by which one run's candidates compete. They train one after another, and each has to
// beat the leader. The rules go by scores alone, and neither train nor communicate.
#pragma once

#include "ucmf/recipes/recipe.hpp"

namespace ucmf {

/// What the leader has reached.
struct Standing {
    Merit merit;                       ///< Of its final predictions.
    double best_check = not_measured;  ///< Its best score during training, before any smoothing.
};

struct Race {
    std::vector<Candidate> candidates;
    Index features = 0;  ///< The graph's.

    /// What tells it from the others, such as "context" or "table".
    std::string name_of(Index candidate) const;

    /// Who trains after `candidate`: the next one that might still win.
    std::optional<Index> next_after(Index candidate, const Standing& leader) const;
    /// Whether a candidate with these validation scores, one a check, is to stop training: it would
    /// stay clearly behind even at a better pace than of late. A check without a score has NaN.
    bool drops(Index candidate, std::span<const double> scores, const Standing& leader) const;
    /// Whether a candidate that has finished with this merit is the new leader.
    bool takes_lead(Index candidate, const Merit& merit, const Standing& leader) const;
};

}  // namespace ucmf
