#!/usr/bin/env python3
"""Times `ucmf_mpi inspect` on integer edge lists of two sizes, on one core.

The edges are uniformly random and unsorted, with ten to a node: the worst case for caches. The
time is the process's user and system time, less that for a three-line file. It includes numbering
the ids, building the adjacency and inspect's own statistics.
"""
import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

EDGES_A_NODE = 10
BLOCK = 100_000


def write_edges(path: Path, edges: int, stride: int) -> None:
    random = np.random.default_rng(0)
    with path.open("w") as file:
        for first in range(0, edges, BLOCK):
            count = min(BLOCK, edges - first)
            ends = random.integers(0, edges // EDGES_A_NODE, 2 * count) * stride
            file.write("%d\t%d\n" * count % tuple(ends.tolist()))


def measure(program: str, path: Path) -> tuple[float, float]:
    """Processor seconds, and the peak of resident memory in MB."""
    with subprocess.Popen([program, "inspect", "--json", "--input", str(path)],
                          stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0 or json.loads(output)["edges"] == 0:
        raise SystemExit(f"{program} could not read {path}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/ucmf_mpi")
    parser.add_argument("--edges", type=int, default=1_000_000, help="in the smaller file")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.txt"

        def median() -> tuple[float, float]:
            runs = sorted(measure(options.program, path) for _ in range(options.repeats))
            return runs[len(runs) // 2]

        path.write_text("0 1\n1 2\n2 0\n")
        start_up, _ = median()
        print(f"Start-up, subtracted below: {start_up:.3f} s")
        print(f"{'ids':<8}{'edges':>12}{'MB':>8}{'seconds':>9}{'MB/s':>7}{'peak MB':>9}")
        for ids, stride in (("dense", 1), ("sparse", 1_000_003)):
            for edges in (options.edges, 10 * options.edges):
                write_edges(path, edges, stride)
                size = path.stat().st_size / 1e6
                seconds, memory = median()
                seconds -= start_up
                print(f"{ids:<8}{edges:>12}{size:>8.1f}{seconds:>9.3f}{size / seconds:>7.0f}"
                      f"{memory:>9.0f}", flush=True)


if __name__ == "__main__":
    main()
