// The tables of Liu, Zhang and Liu, "Simplification of Graph Convolutional Networks: A Matrix
// Factorization-based Perspective", as printed there.
#pragma once

#include <array>
#include <vector>

namespace ucmf {

struct PaperGraph {
    const char* key;  ///< As in jobs/paper and in the names of result files.
    const char* name;
};

inline constexpr std::array<PaperGraph, 5> paper_graphs{{{"cora", "Cora"},
                                                         {"citeseer", "Citeseer"},
                                                         {"pubmed", "Pubmed"},
                                                         {"blogcatalog", "BlogCatalog"},
                                                         {"flickr", "Flickr"}}};

struct PaperRow {
    const char* model;
    /// jobs/reproduce_paper.sh leaves GRAPH-EXPERIMENT.h5.
    const char* experiment;
    std::array<double, paper_graphs.size()> percent;
};

struct PaperTable {
    int number;
    const char* subject;
    const char* metric = "test_accuracy";  ///< Under /metrics.
    bool lower_is_better = false;
    const char* proposed = "UCMF";  ///< The model that the paper tests against the others.
    std::vector<PaperRow> rows;
};

inline std::vector<PaperTable> paper_tables() {
    return {
        {.number = 1,
         .subject = "test accuracy (%) without features",
         .rows = {{"MF", "mf", {50.8, 33.3, 43.6, 45.8, 24.6}},
                  {"DeepWalk", "deepwalk", {67.2, 43.2, 65.3, 61.8, 41.5}},
                  {"node2vec", "node2vec", {67.8, 43.5, 65.8, 63.1, 42.2}},
                  {"UCMF-U", "ucmf-u-featureless", {51.2, 35.4, 44.4, 60.9, 38.6}},
                  {"UCMF-C", "ucmf-c-featureless", {55.1, 35.5, 44.2, 53.1, 25.1}},
                  {"UCMF", "ucmf-featureless", {69.1, 46.2, 66.2, 66.2, 43.2}},
                  {"GCN", "gcn-featureless", {65.6, 44.4, 58.3, 58.3, 30.9}}}},
        {.number = 2,
         .subject = "test accuracy (%) with features",
         .rows = {{"Planetoid", "planetoid", {75.7, 64.3, 77.2, 84.7, 70.9}},
                  {"GCN", "gcn", {81.2, 70.3, 79.0, 65.2, 62.8}},
                  {"fastGCN", "fastgcn", {78.8, 68.8, 77.4, 64.2, 61.6}},
                  {"SGC", "sgc", {81.0, 71.9, 78.9, 58.8, 37.2}},
                  {"UCMF", "ucmf", {81.4, 71.5, 80.4, 91.6, 77.8}}}},
        {.number = 3,
         .subject = "test accuracy (%) on two ranks",
         .rows = {{"Random-GCN", "random-gcn", {71.7, 61.9, 71.8, 55.2, 53.9}},
                  {"Cluster-GCN", "cluster-gcn", {77.1, 64.8, 76.6, 59.8, 57.5}},
                  {"fastGCN", "fastgcn-distributed", {77.6, 68.7, 77.1, 64.1, 61.2}},
                  {"SGC", "sgc-distributed", {80.8, 71.5, 78.6, 58.4, 36.9}},
                  {"UCMF", "ucmf-distributed", {81.2, 71.3, 80.3, 91.5, 77.6}}}},
        {.number = 4,
         .subject = "conductance (%) of communities, where lower is better",
         .metric = "conductance",
         .lower_is_better = true,
         .proposed = "UCMF-C",
         .rows = {{"MF", "mf", {25.5, 27.5, 26.6, 76.5, 50.1}},
                  {"LINE", "line", {21.2, 29.9, 33.3, 81.5, 55.9}},
                  {"DeepWalk", "deepwalk", {26.3, 20.2, 21.6, 76.2, 49.6}},
                  {"node2vec", "node2vec", {25.8, 19.6, 20.5, 74.8, 48.5}},
                  {"UCMF-C", "ucmf-c", {12.3, 7.4, 14.3, 71.4, 48.1}}}},
    };
}

}  // namespace ucmf
