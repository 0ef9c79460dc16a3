// How a result's stored run does on each class, counted from its per-node data.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

struct ClassScore {
    std::string name;
    Index nodes = 0;      ///< That have this class.
    Index predicted = 0;  ///< Nodes that were given it.
    Index hits = 0;
    /// How many of its nodes were given each other class.
    std::map<Index, Index> mistaken_for;

    /// Each is NaN where it divides by zero.
    double precision() const { return 1.0 * hits / predicted; }
    double recall() const { return 1.0 * hits / nodes; }
    double f1() const { return 2.0 * hits / (nodes + predicted); }
};

/// How well probabilities rank the positive nodes above the others.
struct RankingQuality {
    double auc = 0;  ///< A tie counts half.
    double average_precision = 0;
    /// Some points of the curve, by rising recall.
    std::vector<double> recall;
    std::vector<double> precision;
};

struct ClassQuality {
    std::string scored_on;  ///< "test", or "validation" where the split has no test nodes.
    Index nodes = 0;
    bool has_confusion = false;  ///< Whether `mistaken_for` is counted.
    std::vector<ClassScore> classes;
    Index positive_class = 0;               ///< Of `ranking`.
    std::optional<RankingQuality> ranking;  ///< With two classes, if both occur.
};

/// Nothing for a result without labelled nodes that were held out.
std::optional<ClassQuality> read_class_quality(const std::string& path);

}  // namespace ucmf
