"""How time and memory follow the rank count and the size of the graph."""
from pathlib import Path

import numpy as np

import large_graph
from bench import (PROGRAM, Bench, launcher, print_header, print_row, run, spread, step_seconds,
                   ucmf)

MIB = 1 << 20


def measured(bench: Bench, ranks: int, *arguments: object) -> tuple[float, int]:
    """A command's seconds, and the most MiB that a rank took."""
    usage = bench.scratch / "usage"
    usage.unlink(missing_ok=True)
    _, seconds = run(*launcher(ranks), "/usr/bin/time", "--format", "%M", "--append", "--output",
                     usage, PROGRAM, *arguments)
    return seconds, max(map(int, usage.read_text().split())) // 1024


def generate(bench: Bench, nodes: int, features: int) -> tuple[Path, float, int]:
    """A graph with 10 edges a node, with the seconds and the most MiB that a rank took."""
    graph = bench.scratch / "generated.h5"
    return graph, *measured(bench, 2, "generate", "--nodes", nodes, "--edges", 10 * nodes,
                            "--features", features, "--classes", 10, "--output", graph,
                            "--overwrite")


def write_edge_list(path: Path, nodes: int) -> None:
    """10 distinct edges a node, in no order, between ids of 8 digits."""
    random = np.random.default_rng(0)
    ids = random.permutation(nodes) + 10 ** 7
    fours = np.array([b"%04d" % number for number in range(10 ** 4)])
    band = nodes // 20 - 1  # A node reaches once into each of 10 bands of the half after it.
    with path.open("wb") as file:
        for reach in range(10):
            for sources in np.array_split(np.arange(nodes), 20):
                targets = (sources + 1 + reach * band + random.integers(band, size=len(sources)))
                rows = np.empty(len(sources), "S4,S4,S1,S4,S4,S1")
                rows["f0"], rows["f1"] = (fours[part] for part in divmod(ids[sources], 10 ** 4))
                rows["f3"], rows["f4"] = (fours[part]
                                          for part in divmod(ids[targets % nodes], 10 ** 4))
                rows["f2"], rows["f5"] = b" ", b"\n"
                file.write(rows.tobytes())


def edge_list(bench: Bench) -> None:
    """a text file of 20 million nodes and 200 million edges (9 GB of disk, 20 GB of memory)"""
    text, native = bench.scratch / "edges.txt", bench.scratch / "native.h5"
    write_edge_list(text, 20_000_000)
    print_header("Job", "Ranks", "Seconds", "MiB a rank")
    for count in 1, 4:
        seconds, mebibytes = measured(bench, count, "convert", "--input", text, "--output", native)
        print_row("convert", count, f"{seconds:.0f}", f"{mebibytes:,}")
        native.unlink()
    seconds, mebibytes = measured(bench, 2, "--input", text, "--dim", 32, "--epochs", 1,
                                  *bench.result_options())
    print_row("train --dim 32 --epochs 1", 2, f"{seconds:.0f}", f"{mebibytes:,}")


def ranks(bench: Bench) -> None:
    """2 ranks against 1, at batch 4096"""
    print_header("Graph", "Walks", "1 rank, ms a step", "2 ranks", "Speed-up")
    for graph in bench.paper_graph("pubmed"), bench.data / "large/com-dblp.csv.gz":
        for walks in ("--walk-length", 1), ():
            options = ("--input", graph, "--batch-size", 4096, "--structure-batches", 200,
                       "--max-cycles", 4, "--patience", 0, *walks)
            pairs = [[1e3 * step_seconds(ucmf(*options, ranks=count)) for count in (1, 2)]
                     for _ in range(bench.repeats)]
            print_row(graph.name.split(".")[0], "1 hop" if walks else "default",
                      *(spread(times) for times in zip(*pairs)),
                      spread(one / two for one, two in pairs))


def size(bench: Bench) -> None:
    """the defaults on a made-up graph of 10 million nodes (15 GB of disk, 20 GB of memory)"""
    arrays = bench.scratch / "large.npz"
    large_graph.write(arrays, 10_000_000)
    native = bench.native(arrays)
    arrays.unlink()
    done = ucmf("--input", native, *bench.result_options())
    print_header("Edges", "Processor seconds", "MiB", "Test accuracy, %")
    print_row(f"{done['edges']:,}", f"{done['processor_seconds']:.0f}",
              done["peak_memory_bytes"] // MIB, f"{100 * done['test_accuracy']:.1f}")


def memory(bench: Bench) -> None:
    """the largest rank's peak memory for a table of a million nodes"""
    graph, _, _ = generate(bench, 1_000_000, 0)
    print_header("Ranks", "Partition", "MiB", "Share of 1 rank's")
    peaks = []
    for count, method in (1, "random"), (4, "random"), (4, "parallel"), (4, "metis"):
        peaks.append(ucmf("--input", graph, "--partition", method, "--max-cycles", 10,
                          *bench.result_options(), ranks=count)["peak_memory_bytes"])
        print_row(count, method, peaks[-1] // MIB, f"{peaks[-1] / peaks[0]:.0%}")
