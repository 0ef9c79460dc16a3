"""Embeddings of graphs without features, judged by scikit-learn."""
import importlib.util
import re
import statistics
import time
from typing import Any

import h5py  # type: ignore[import]
import numpy as np
import scipy.io  # type: ignore[import]
import scipy.sparse  # type: ignore[import]
from sklearn.linear_model import LogisticRegression  # type: ignore[import]
from sklearn.metrics import roc_auc_score  # type: ignore[import]

import protocol
from bench import JOBS, Bench, peer, print_header, print_row, run, spread, ucmf
from protocol import Array


def stored_vectors(bench: Bench, rows: int) -> Array:
    """Row i is the node with id i; an id that the result lacks gets zeros."""
    with h5py.File(bench.result) as result:
        vectors = np.zeros((rows, result["embeddings"].shape[1]), np.float32)
        vectors[result["nodes/id"][:]] = result["embeddings"][:]
    return vectors


def accuracy(vectors: Array, labels: Array, train: Array, test: Array) -> float:
    model = LogisticRegression().fit(vectors[train], labels[train])
    return 100 * float(model.score(vectors[test], labels[test]))


def gensim_deepwalk(adjacency: Any, seed: int) -> tuple[Array, float]:
    """10 walks of 40 nodes from each node, and a window of 10, on one thread."""
    from gensim.models import Word2Vec  # type: ignore[import]
    start = time.perf_counter()
    random = np.random.default_rng(seed)
    nodes = adjacency.shape[0]
    degrees = np.diff(adjacency.indptr)
    hops = [random.permutation(np.tile(np.arange(nodes), 10))]
    for _ in range(39):
        here = hops[-1]
        edge = adjacency.indptr[here] + (random.random(len(here)) * degrees[here]).astype(int)
        hops.append(np.where(degrees[here] > 0, adjacency.indices.take(edge, mode="clip"), here))
    model = Word2Vec(np.stack(hops, 1).tolist(), vector_size=128, window=10, min_count=0, sg=1,
                     workers=1, epochs=1, seed=seed)
    vectors = model.wv.vectors[[model.wv.key_to_index[node] for node in range(nodes)]]
    return vectors, time.perf_counter() - start


def force2vec(bench: Bench, adjacency: Any) -> tuple[Array, float]:
    """Its own clock, which leaves out reading and writing."""
    matrix = bench.scratch / "graph.mtx"
    scipy.io.mmwrite(matrix, adjacency.astype(int), field="pattern", symmetry="symmetric")
    output, _ = run("env", "-C", bench.scratch, bench.force2vec and bench.force2vec.resolve(),
                    "-input", matrix, "-output", f"{bench.scratch}/", "-option", 11, "-iter", 400,
                    "-threads", 1)
    rows = np.loadtxt(next(bench.scratch.glob("*.embd")), skiprows=1)
    return rows[np.argsort(rows[:, 0]), 1:], float(re.findall(r"time[^:]*:\s*([\d.]+)", output)[-1])


def against_peers(bench: Bench) -> None:
    """jobs/fast_embedding.cfg against Force2Vec and gensim's DeepWalk, on dblp-venues"""
    graph = protocol.dblp_venues(bench.data)
    labels, adjacency = graph.labels, graph.adjacency

    def ours(seed: int) -> tuple[Array, float]:
        summary = ucmf("--input", graph.file, "--config", JOBS / "fast_embedding.cfg",
                       "--seed", seed, *bench.result_options())
        return stored_vectors(bench, len(labels)), summary["wall_seconds"]

    found: dict[str, list[tuple[float, float]]] = {}
    for seed in range(bench.repeats):
        runs = {"ucmf_mpi, launch to exit": ours(seed)}
        if bench.force2vec:
            runs["Force2Vec, training alone"] = force2vec(bench, adjacency)
        if seed == 0 and importlib.util.find_spec("gensim"):  # Once: it takes minutes.
            runs["DeepWalk on gensim"] = gensim_deepwalk(adjacency, seed)
        train, test = np.split(np.random.default_rng(seed).permutation(len(labels)),
                               [len(labels) // 10])
        for name, (vectors, seconds) in runs.items():
            found.setdefault(name, []).append((accuracy(vectors, labels, train, test), seconds))
    print_header("Program", "Accuracy, %", "Seconds", "Time over ours")
    our_runs = next(iter(found.values()))
    for name, figures in found.items():
        scores, times = zip(*figures)
        print_row(name, spread(scores, 1), spread(times),
                  spread((theirs / own for theirs, (_, own) in zip(times, our_runs)), 1))


def against_prone(bench: Bench) -> None:
    """the default and jobs/fast_embedding.cfg against ProNE, without labels or features"""
    def ours(graph: protocol.LabelledGraph, seed: int, *options: object) -> tuple[float, float]:
        summary = ucmf("--input", bench.native(graph.file, "--no-labels"), "--no-features",
                       "--seed", seed, *options, *bench.result_options())
        vectors = protocol.vectors_by_id(bench.result)
        return protocol.score(vectors, graph.labels, seed), summary["processor_seconds"]

    def prone(graph: protocol.LabelledGraph, seed: int) -> tuple[float, float]:
        adjacency, vectors = bench.scratch / "adjacency.npz", bench.scratch / "prone.npy"
        scipy.sparse.save_npz(adjacency, graph.adjacency, compressed=False)
        summary = peer("prone_peer.py", bench.prone, adjacency, vectors, "--seed", seed)
        return protocol.score(np.load(vectors), graph.labels, seed), summary["seconds"]

    programs: dict[str, tuple[object, ...]] = {
        "The defaults": (), "`fast_embedding.cfg`": ("--config", JOBS / "fast_embedding.cfg")}
    print_header("Graph", "Program", "Mean score, %", "Processor seconds")
    ratios: dict[str, list[float]] = {}
    for name, load in protocol.GRAPHS.items():
        graph = load(bench.data)
        found: dict[str, list[tuple[float, float]]] = {}
        for seed in range(bench.repeats):
            runs = {program: ours(graph, seed, *options) for program, options in programs.items()}
            if bench.prone:
                runs["ProNE"] = prone(graph, seed)
                for program in programs:
                    ratios.setdefault(program, []).append(runs["ProNE"][1] / runs[program][1])
            for program, figures in runs.items():
                found.setdefault(program, []).append(figures)
        for program, all_figures in found.items():
            scores, times = zip(*all_figures)
            print_row(name, program, f"{statistics.mean(scores):.1f}", spread(times))
    print("" if ratios else "\nProNE was skipped; name its proNE.py with --prone.")
    for program, all_ratios in ratios.items():
        print(f"{program}: {statistics.geometric_mean(all_ratios):.1f} times as fast as ProNE, in "
              "the geometric mean.")


def deepwalk(bench: Bench) -> None:
    """--model deepwalk against gensim's, under the same classifier and splits"""
    print_header("Graph", "ucmf_mpi, %", "gensim, %")
    for name in "cora", "blogcatalog":
        ours, theirs = [], []
        for seed in range(bench.repeats):
            graph = np.load(bench.paper_graph(name))
            labels = graph["labels"]
            split = graph["idx_train"], graph["idx_test"]
            adjacency = scipy.sparse.csr_matrix(
                (graph["adj_data"], graph["adj_indices"], graph["adj_indptr"]))
            ucmf("--input", bench.paper_graph(name), "--model", "deepwalk", "--seed", seed,
                 *bench.result_options())
            ours.append(accuracy(stored_vectors(bench, len(labels)), labels, *split))
            theirs.append(accuracy(gensim_deepwalk(adjacency, seed)[0], labels, *split))
        print_row(name, spread(ours, 1), spread(theirs, 1))


def links(bench: Bench) -> None:
    """the defaults on com-dblp: how well dot products tell held-out edges from random pairs"""
    random = np.random.default_rng(0)
    edges = random.permutation(np.loadtxt(bench.data / "large/com-dblp.csv.gz", int))
    held_out, kept = np.split(edges, [len(edges) // 20])
    np.savetxt(bench.scratch / "kept.txt", kept, "%d")
    summary = ucmf("--input", bench.scratch / "kept.txt", *bench.result_options(), ranks=2)
    vectors = stored_vectors(bench, edges.max() + 1)
    pairs = np.concatenate([held_out, random.choice(np.unique(edges), held_out.shape)])
    scores = np.sum(vectors[pairs[:, 0]] * vectors[pairs[:, 1]], axis=1)
    print_header("Seconds on 2 ranks", "AUC")
    print_row(f"{summary['wall_seconds']:.1f}",
              f"{roc_auc_score(np.arange(len(pairs)) < len(held_out), scores):.3f}")
