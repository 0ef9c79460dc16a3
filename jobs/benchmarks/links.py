"""Link prediction and recommendations, on edges that are held out here and not by the program."""
import statistics
from pathlib import Path
from typing import Any, Iterator

import h5py  # type: ignore[import]
import numpy as np
import scipy.sparse  # type: ignore[import]
from sklearn.metrics import roc_auc_score  # type: ignore[import]

import large_graph
from bench import PROGRAM, Bench, finish, print_header, print_row, spread, ucmf
from simulated import on_cluster

Array = Any


def graphs(data: Path) -> Iterator[tuple[str, Array, dict[str, Array], float, float]]:
    """Each one's name, edges and feature arrays, and the shares that train and that test."""
    for name in "npz/cora", "npz/citeseer", "npz/pubmed", "suite/facebook":
        arrays = np.load(data / f"{name}.npz")
        sources = np.repeat(np.arange(arrays["adj_shape"][0]), np.diff(arrays["adj_indptr"]))
        features = {key: arrays[key] for key in arrays if key.startswith("attr")}
        train, test = (0.7, 0.2) if name.startswith("npz") else (0.9, 0.1)
        yield Path(name).name, np.stack([sources, arrays["adj_indices"]], 1), features, train, test
    for name in "email-Eu-core", "wiki-Vote":
        lines = min((data / "samples/snap").glob(name + ".*")).read_text().splitlines()
        ends = [line.replace(",", " ").split() for line in lines if line[:1].isdigit()]
        numbered = np.unique(np.array(ends, int), return_inverse=True)[1]
        yield name, numbered.reshape(-1, 2), {}, 0.9, 0.1


def matrix_of(edges: Array, nodes: int) -> Any:
    one_way = scipy.sparse.csr_matrix((np.ones(len(edges)), edges.T), (nodes, nodes))
    return one_way + one_way.T


def non_edges(pairs: Array, whole: Any, count: int) -> Array:
    is_edge = np.asarray(whole[pairs[:, 0], pairs[:, 1]]).ravel() > 0
    return pairs[~is_edge & (pairs[:, 0] != pairs[:, 1])][:count]


def hits_at_100(positives: Array, negatives: Array) -> float:
    return 100 * float(np.mean(positives > np.sort(negatives)[-100]))


def pairs(bench: Bench) -> None:
    """links --pairs against resource allocation: hits at 100, among random and near non-edges"""
    print_header("Graph", "Random non-edges", "Allocation's", "Two hops apart", "Allocation's",
                 "Processor seconds")
    for name, listed, features, train_share, test_share in graphs(bench.data):
        distinct = np.unique(np.sort(listed[listed[:, 0] != listed[:, 1]], axis=1), axis=0)
        nodes = listed.max() + 1
        whole = matrix_of(distinct, nodes)
        rows, times = [], []
        for seed in range(bench.repeats):
            random = np.random.default_rng(seed)
            edges = random.permutation(distinct)
            train = edges[:int(train_share * len(edges))]
            test = edges[-int(test_share * len(edges)):]
            known = matrix_of(train, nodes)
            two_hops = np.transpose(scipy.sparse.triu(known @ known, 1).nonzero())
            drawn = (random.integers(nodes, size=(2 * len(test), 2)),
                     two_hops[random.integers(len(two_hops), size=3 * len(test))])
            asked = np.concatenate([test, *(non_edges(some, whole, len(test)) for some in drawn)])
            np.savez(bench.scratch / "train.npz", adj_data=known.data, adj_indices=known.indices,
                     adj_indptr=known.indptr, adj_shape=known.shape, **features)
            np.savetxt(bench.scratch / "pairs.txt", asked, "%d")
            times.append(ucmf("links", bench.scratch / "train.npz", "--pairs",
                              bench.scratch / "pairs.txt", "--output", bench.scratch / "scores.csv",
                              "--overwrite")["processor_seconds"])
            ours = np.loadtxt(bench.scratch / "scores.csv", delimiter=",", skiprows=1)[:, 2]
            shares = 1 / np.maximum(1, np.diff(known.indptr))
            allocation = known[asked[:, 0]].multiply(known[asked[:, 1]]) @ shares
            parts = [np.split(scores, [len(test), 2 * len(test)]) for scores in (ours, allocation)]
            rows.append([hits_at_100(part[0], part[kind]) for kind in (1, 2) for part in parts])
        print_row(name, *(f"{statistics.mean(column):.1f}" for column in zip(*rows)),
                  spread(times, 1))


def read_ratings(path: Path) -> Array:
    return np.genfromtxt(path, int, delimiter="," if ".csv" in path.name else None,
                         skip_header=1, usecols=(0, 1))


def splits_of(bench: Bench, ratings: Array) -> Iterator[list[Array]]:
    """For each repeat, the 80% that train and the 20% that test."""
    for seed in range(bench.repeats):
        yield np.split(np.random.default_rng(seed).permutation(ratings), [len(ratings) * 4 // 5])


def recall_at_20(bench: Bench, train: Array, test: Array) -> tuple[float, float]:
    """The mean over the users who have test items, and the processor seconds."""
    np.savetxt(bench.scratch / "train.txt", train, "%d")
    done = ucmf("links", bench.scratch / "train.txt", "--bipartite", "--top", 20, "--output",
                bench.scratch / "lists.csv", "--overwrite")
    offered = {tuple(int(end.split(":")[1]) for end in line.split(",")[:2])
               for line in (bench.scratch / "lists.csv").read_text().splitlines()[1:]}
    found = np.bincount(test[:, 0], [tuple(pair) in offered for pair in test.tolist()])
    counts = np.bincount(test[:, 0])
    return float(np.mean(found[counts > 0] / counts[counts > 0])), done["processor_seconds"]


def recommend(bench: Bench) -> None:
    """links --top 20 on gowalla's published split, and on 80/20 splits of any --graph of ratings"""
    print_header("Graph", "Recall at 20", "Processor seconds")
    recall, seconds = recall_at_20(
        bench, *(read_ratings(bench.data / f"large/gowalla-{part}.csv.xz")
                 for part in ("train", "test")))
    print_row("gowalla", f"{recall:.4f}", f"{seconds:.1f}")
    for graph in bench.graphs:
        recalls, times = zip(*(recall_at_20(bench, *split)
                               for split in splits_of(bench, read_ratings(graph))))
        print_row(graph.stem, f"{statistics.mean(recalls):.4f}", spread(times, 1))


def cosine_auc(bench: Bench, train: Array, test: Array, row: str, *options: str) -> float:
    """Of test ratings against as many pairs of a user and an item that have none."""
    known = [np.unique(column) for column in train.T]
    rated = set(map(tuple, np.concatenate([train, test]).tolist()))
    test = test[np.isin(test[:, 0], known[0]) & np.isin(test[:, 1], known[1])]
    random = np.random.default_rng(0)
    drawn = np.stack([random.choice(ids, 2 * len(test)) for ids in known], 1).tolist()
    unrated = [pair for pair in drawn if tuple(pair) not in rated][:len(test)]
    np.savetxt(bench.scratch / "train.txt", train, row)
    np.savetxt(bench.scratch / "pairs.txt", np.concatenate([test, unrated]), row)
    ucmf("--input", bench.scratch / "train.txt", *options, *bench.result_options())
    table = finish(PROGRAM, "score", bench.result, "--pairs", bench.scratch / "pairs.txt").stdout
    scores = np.loadtxt(table.splitlines(), delimiter=",", skiprows=1, usecols=2)
    return 100 * float(roc_auc_score(np.arange(len(scores)) < len(test), scores))


def two_sides(bench: Bench) -> None:
    """the link AUC of the default vectors' cosine, on 80/20 splits of any --graph of ratings"""
    print_header("Graph", "With --bipartite", "With ids u1 and i1, and no flag")
    for graph in bench.graphs:
        rows = [(cosine_auc(bench, train, test, "%d %d", "--bipartite"),
                 cosine_auc(bench, train, test, "u%d i%d"))
                for train, test in splits_of(bench, read_ratings(graph))]
        print_row(graph.stem, *(f"{statistics.mean(column):.1f}" for column in zip(*rows)))


def share_of_true_nearest(result: Path, table: Path) -> float:
    """Of the ten nearest to each of 300 nodes, the share that a table of `similar` has."""
    with h5py.File(result) as file:
        vectors = file["embeddings"][:]
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    listed = np.loadtxt(table, int, delimiter=",", skiprows=1, usecols=1).reshape(-1, 10)
    nodes = np.random.default_rng(0).integers(len(vectors), size=300)
    return statistics.mean(
        float(np.isin(listed[node], np.argpartition(vectors @ vectors[node], -11)[-11:]).mean())
        for node in nodes)


def on_a_large_graph(bench: Bench) -> None:
    """links and similar --approximate for a million nodes, and links on a star"""
    large_graph.write(bench.scratch / "large.npz")
    graph = bench.native(bench.scratch / "large.npz")
    table = ("--output", bench.scratch / "table.csv", "--overwrite")
    print_header("Job", "Processor seconds", "Recall, %")
    trained = ucmf("--input", graph, *bench.result_options())
    print_row("A default training run", f"{trained['processor_seconds']:.1f}", "")
    listed = ucmf("links", graph, "--top", 10, *table)
    print_row("links --top 10", f"{listed['processor_seconds']:.1f}",
              f"{100 * listed['recall']:.1f}; allocation's is "
              f"{100 * listed['baseline']['recall']:.1f}")
    spread_out = on_cluster(16, "links", graph, "--top", 10, *table)
    print_row("The same on 16 ranks, simulated", f"{spread_out['cluster_seconds']:.1f}", "")
    near = ucmf("similar", bench.result, "--all", "--approximate", *table)
    print_row("similar --all --approximate", f"{near['processor_seconds']:.1f}",
              f"{100 * share_of_true_nearest(bench.result, table[1]):.1f}; it states "
              f"{100 * near['recall']:.1f}")
    np.savetxt(bench.scratch / "star.txt", [(0, leaf) for leaf in range(1, 200_001)], "%d")
    star = ucmf("links", bench.scratch / "star.txt", "--top", 10, *table)
    print_row("links on a star of 200,000 leaves", f"{star['processor_seconds']:.1f}", "")
