"""large_graph.py OUT.npz [NODES [SEED]]: a made-up graph in the manner of ogbn-products.

Communities of skewed sizes sit inside larger regions, degrees have a heavy tail, and ids are
shuffled. A node has about 22 neighbours, 64 dense features that tell little alone, and one of 40
classes, mostly its community's. 8% of the nodes train, and 2% validate.
"""
import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse  # type: ignore[import]

Array = Any

CLASSES, FEATURES, EDGES_A_NODE, COMMUNITIES_A_REGION = 40, 64, 13, 30


def draw_edges(random: np.random.Generator, community: Array) -> tuple[Array, Array]:
    """An edge stays in its community, stays in its region, or goes anywhere."""
    nodes = len(community)
    pull = np.r_[0, np.cumsum(np.minimum(1 + random.pareto(2.0, nodes), 500))]
    source = np.repeat(np.arange(nodes),
                       random.poisson(EDGES_A_NODE * np.diff(pull) * nodes / pull[-1]))
    reach = random.choice(3, len(source), p=(0.55, 0.3, 0.15))
    groups = community, community // COMMUNITIES_A_REGION, 0 * community
    first = np.stack([np.searchsorted(group, group, "left") for group in groups])[reach, source]
    end = np.stack([np.searchsorted(group, group, "right") for group in groups])[reach, source]
    spot = pull[first] + random.random(len(source)) * (pull[end] - pull[first])
    return source, np.clip(np.searchsorted(pull, spot) - 1, first, end - 1)


def write(path: Path, nodes: int = 1_000_000, seed: int = 0) -> None:
    random: Any = np.random.default_rng(seed)
    sizes = np.minimum(20 * (1 + random.pareto(1.5, nodes // 20)), 3000).astype(int)
    community = np.repeat(np.arange(len(sizes)), sizes)[:nodes]
    source, target = draw_edges(random, community)

    shares = 1 / np.arange(2, CLASSES + 2)
    favourites = random.choice(CLASSES, (len(sizes), 3), p=shares / shares.sum())
    labels = favourites[community, random.choice(3, nodes, p=(0.65, 0.25, 0.1))]
    features = 0.25 * random.standard_normal((CLASSES, FEATURES), np.float32)[labels]
    features += random.standard_normal((nodes, FEATURES), np.float32)

    new_id = random.permutation(nodes)
    old_id = np.argsort(new_id)
    edges = scipy.sparse.coo_matrix(
        (np.ones(len(source), np.float32), (new_id[source], new_id[target])), (nodes, nodes))
    upper = scipy.sparse.triu(edges + edges.T, 1).tocsr().sign()
    train, validation, test = np.split(random.permutation(nodes), [nodes * 8 // 100, nodes // 10])
    np.savez(path, adj_data=upper.data, adj_indices=upper.indices, adj_indptr=upper.indptr,
             adj_shape=upper.shape, attr_matrix=features[old_id], labels=labels[old_id],
             idx_train=train, idx_val=validation, idx_test=test)


if __name__ == "__main__":
    write(Path(sys.argv[1]), *map(int, sys.argv[2:]))
