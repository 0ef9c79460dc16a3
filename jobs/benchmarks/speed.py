"""Speed on one core. Each repeat runs us and then the peer, so that both meet the same noise."""
import json
import statistics
from typing import Callable

import numpy as np

import large_graph
from bench import (PAPER_GRAPHS, PROGRAM, Bench, peer, print_header, print_row, run, skips_without,
                   spread, step_seconds, timed_steps, ucmf)

Measure = Callable[[str], float]


def side_by_side(bench: Bench, unit: str, ours: Measure, theirs: Measure) -> None:
    if bench.torch_peer and not bench.torch_peer.exists():
        print(f"Skipped: there is no {bench.torch_peer}; see --torch-peer.")
        return
    if not bench.torch_peer and skips_without("torch"):
        return
    print_header("Graph", f"ucmf_mpi, {unit}", f"PyTorch, {unit}", "Ratio")
    medians = []
    for graph in PAPER_GRAPHS:
        pairs = [(ours(graph), theirs(graph)) for _ in range(bench.repeats)]
        ratios = [peer / own for own, peer in pairs]
        medians.append(statistics.median(ratios))
        print_row(graph, *(f"{statistics.median(times):.2f}" for times in zip(*pairs)),
                  spread(ratios, 1))
    print_row("geometric mean", "", "", f"{statistics.geometric_mean(medians):.1f}")


def torch(bench: Bench, job: str, graph: str, key: str, *options: object) -> float:
    arguments = job, bench.paper_graph(graph), *options
    if bench.torch_peer:
        return float(json.loads(run(bench.torch_peer, *arguments)[0])[key])
    return float(peer("torch_peer.py", *arguments)[key])


def kernels(_: Bench) -> None:
    """each kernel's share of the FMA rate or of random row reads"""
    probe = PROGRAM.parent / "kernel_limits"
    print(run(probe)[0] if probe.exists()
          else f"Skipped: run cmake --build {PROGRAM.parent} --target kernel_limits first.")


def steps(bench: Bench) -> None:
    """structure steps against PyTorch"""
    def compare(our_options: tuple[object, ...], peer_options: tuple[object, ...]) -> None:
        def ours(graph: str) -> float:
            def seconds(count: int) -> float:
                return step_seconds(ucmf("--input", bench.paper_graph(graph), *timed_steps(count),
                                         *our_options))
            # For about as long as the peer, which also leaves its first steps out.
            return 1e3 * seconds(round(2 / seconds(10)))
        side_by_side(bench, "ms a step", ours,
                     lambda graph: torch(bench, "step", graph, "ms_per_step", *peer_options))

    print("Dimension 128, batch 1024, 64 shared negatives:\n")
    compare(("--dim", 128, "--batch-size", 1024, "--shared-negatives", 64),
            ("--dim", 128, "--batch", 1024, "--negatives", "shared"))
    print("\nThe paper's settings:\n")
    compare((), ())


def whole_run(bench: Bench) -> None:
    """a default run, from launch to exit, against the training alone of PyTorch's GCN"""
    def ours(graph: str) -> float:
        return float(ucmf("--input", bench.paper_graph(graph),
                          *bench.result_options())["wall_seconds"])
    side_by_side(bench, "s", ours, lambda graph: torch(bench, "gcn", graph, "seconds"))


def large(bench: Bench) -> None:
    """a default run from a native file against SIGN in PyTorch, on a large made-up graph"""
    if skips_without("torch_sparse"):
        return
    print_header("Nodes", "Processor seconds", "Test accuracy, %", "GiB", "SIGN's seconds",
                 "Its accuracy", "Ratio")
    arrays = bench.scratch / "large.npz"
    for nodes in 250_000, 1_000_000:
        large_graph.write(arrays, nodes)
        native = bench.native(arrays)
        pairs = [(ucmf("--input", native, "--seed", seed, *bench.result_options()),
                  peer("sign_peer.py", arrays, "--seed", seed)) for seed in range(bench.repeats)]
        ours, theirs = zip(*pairs)
        print_row(f"{nodes:,}", spread((own["processor_seconds"] for own in ours), 1),
                  spread((100 * own["test_accuracy"] for own in ours), 1),
                  f"{ours[0]['peak_memory_bytes'] / 2**30:.2f}",
                  spread((other["seconds"] for other in theirs), 1),
                  spread((100 * other["test"] for other in theirs), 1),
                  spread((other["seconds"] / own["processor_seconds"] for own, other in pairs), 1))


def many_relations(bench: Bench) -> None:
    """a million nodes whose edges have 50 relations, drawn at random, against none"""
    flat, typed = bench.scratch / "flat.npz", bench.scratch / "typed.npz"
    large_graph.write(flat)
    arrays = np.load(flat)
    sources = np.repeat(np.arange(arrays["adj_shape"][0]), np.diff(arrays["adj_indptr"]))
    np.savez(typed, edge_index=np.stack([sources, arrays["adj_indices"]]),
             edge_type=np.random.default_rng(0).integers(50, size=len(sources)),
             **{key: arrays[key] for key in arrays if not key.startswith("adj")})
    files = [bench.native(graph).rename(graph.with_suffix(".h5")) for graph in (typed, flat)]
    pairs = [[ucmf("--input", file, *bench.result_options()) for file in files]
             for _ in range(bench.repeats)]
    print_header("With relations, processor seconds", "Without", "Ratio", "Test accuracy, %")
    print_row(*(spread((job["processor_seconds"] for job in jobs), 1) for jobs in zip(*pairs)),
              spread((many["processor_seconds"] / none["processor_seconds"]
                      for many, none in pairs), 1),
              " and ".join(f"{100 * job['test_accuracy']:.1f}" for job in pairs[0]))


def tuned_gnn(bench: Bench) -> None:
    """a default run on computers against a GCN with the settings of Luo et al. 2024"""
    if skips_without("torch"):
        return
    graph = bench.suite_graph("computers")
    ours = [ucmf("--input", graph, "--seed", seed, *bench.result_options())
            for seed in range(bench.repeats)]
    theirs = peer("tuned_peer.py", "computers", graph)  # Once: it takes a quarter of an hour.
    print_header("Program", "Test accuracy, %", "Seconds", "Time over ours")
    print_row("ucmf_mpi, launch to exit", spread((100 * own["test_accuracy"] for own in ours), 1),
              spread((own["wall_seconds"] for own in ours), 1), "")
    print_row(f"PyTorch, to its best validation score in epoch {theirs['epoch']}",
              f"{100 * theirs['test']:.1f}", f"{theirs['seconds']:.0f}",
              spread((theirs["seconds"] / own["wall_seconds"] for own in ours), 0))
