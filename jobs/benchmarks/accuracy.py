"""Test scores and calibration of the default, and accuracy under other settings and partitions."""
import statistics
from pathlib import Path

import h5py  # type: ignore[import]
import numpy as np

from bench import PAPER_GRAPHS, PROGRAM, Bench, Summary, print_header, print_row, spread, ucmf

ABLATIONS = ("", "--smoothing 0", "--self-training 0", "--averaging 0", "--feature-dropout 0",
             "--walk-length 1", "--score-scale 1 --negative-weight 1", "--activation leaky-relu",
             "--structure-batches 2", "--structure-batches 0")
TEST_NODE = 3  # In /nodes/split.
CONFIDENCE_BINS = 10


def percent(summary: Summary) -> str:
    return f"{100 * summary['test_accuracy']:.1f} ± {100 * summary['test_accuracy_std']:.1f}"


def suite(bench: Bench) -> None:
    """the default on DATA/suite and the paper's five, in turns with any --baseline"""
    programs = [PROGRAM, *([bench.baseline.resolve()] if bench.baseline else [])]
    print_header("Graph", "Measure", "Test score, %", "Processor seconds",
                 *(["The baseline's score", "Its seconds"] if bench.baseline else []))
    for graph in bench.graphs or (*sorted(bench.data.glob("suite/*.npz")),
                                  *map(bench.paper_graph, PAPER_GRAPHS)):
        files = [bench.native(graph, program=program) for program in programs]
        rounds = [[ucmf("--input", file, "--seed", seed, *bench.result_options(), program=program)
                   for program, file in zip(programs, files)] for seed in range(bench.repeats)]
        key, measure = (("test_auc", "AUC") if "test_auc" in rounds[0][0]
                        else ("test_accuracy", "accuracy"))
        cells = []
        for runs in zip(*rounds):
            scores = [100 * run[key] for run in runs]
            deviation = f" ± {statistics.stdev(scores):.2f}" if len(scores) > 1 else ""
            cells += [f"{statistics.mean(scores):.2f}{deviation}",
                      spread(run["processor_seconds"] for run in runs)]
        print_row(graph.stem, measure, *cells)


def relations(bench: Bench) -> None:
    """the default on DATA/relations, over each file's splits"""
    print_header("Graph", "Runs", "Test accuracy or R², %", "Coverage, %", "The best run's model")
    for graph in (bench.data / "samples/npz/chameleon_filtered.npz",
                  *sorted(bench.data.glob("relations/*.npz"))):
        runs = max(bench.repeats, len(ucmf("inspect", graph)["splits"]))
        done = ucmf("--input", graph, "--runs", runs)
        key = "test_r2" if "test_r2" in done else "test_accuracy"
        print_row(graph.stem, runs, f"{100 * done[key]:.1f} ± {100 * done[key + '_std']:.1f}",
                  f"{100 * done['test_coverage']:.1f}" if key == "test_r2" else "",
                  done["chosen_model"])


def calibration_error(result: Path) -> float:
    """The gap between confidence and accuracy in bins of equal width, weighted by their nodes."""
    with h5py.File(result) as file:
        test = file["nodes/split"][:] == TEST_NODE
        probabilities = file["probabilities"][:][test]
        right = probabilities.argmax(axis=1) == file["nodes/label"][:][test]
    confidence = probabilities.max(axis=1)
    bins = np.minimum((confidence * CONFIDENCE_BINS).astype(int), CONFIDENCE_BINS - 1)
    return float(np.abs(np.bincount(bins, confidence - right)).sum() / len(confidence))


def calibration(bench: Bench) -> None:
    """the default's expected calibration error on the test nodes"""
    def points(graph: Path, seed: int) -> float:
        ucmf("--input", graph, "--seed", seed, *bench.result_options())
        return 100 * calibration_error(bench.result)

    print_header("Graph", f"Error over {CONFIDENCE_BINS} bins, points")
    for graph in bench.paper_graph("cora"), *map(bench.suite_graph, ("computers", "wordnet")):
        print_row(graph.stem, spread((points(graph, seed) for seed in range(bench.repeats)), 1))


def ablation(bench: Bench) -> None:
    """the default recipe with one ingredient taken out at a time; each repeat is a run"""
    print_header("Change", *PAPER_GRAPHS)
    for change in ABLATIONS:
        print_row(f"`{change}`" if change else "none",
                  *(percent(ucmf("--input", bench.paper_graph(graph), "--runs", bench.repeats,
                                 *change.split())) for graph in PAPER_GRAPHS))


def partitions(bench: Bench) -> None:
    """UCMF and GCN on Cora under both partitions, with cut edges kept and dropped"""
    print_header("Model", "Ranks", "Partition", "Cut", "Kept: accuracy, %", "exchange, KiB",
                 "Dropped: accuracy, %", "exchange, KiB", "Allreduce, KiB")
    for model in "ucmf", "gcn":
        for ranks in 2, 8:
            for method in "random", "metis":
                kept, dropped = (ucmf("--input", bench.paper_graph("cora"), "--model", model,
                                      "--partition", method, "--cut-edges", cut_edges, "--runs",
                                      bench.repeats, ranks=ranks) for cut_edges in ("keep", "drop"))

                def kibibytes(summary: Summary, kind: str) -> int:
                    return int(round(summary[kind + "_bytes"] / summary["steps"] / 1024))
                print_row(model, ranks, method, f"{kept['edge_cut'] / kept['edges']:.0%}",
                          percent(kept), kibibytes(kept, "exchange"), percent(dropped),
                          kibibytes(dropped, "exchange"), kibibytes(kept, "allreduce"))
