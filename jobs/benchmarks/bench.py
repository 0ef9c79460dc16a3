"""What the benchmarks share: running programs, and printing figures with their spread."""
import importlib.util
import json
import os
import resource
import shlex
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Optional, Sequence

PROGRAM = Path(os.environ["UCMF"])
PEERS = Path(__file__).resolve().parent / "peers"
JOBS = Path(__file__).resolve().parent.parent
PAPER_GRAPHS = ("cora", "citeseer", "pubmed", "blogcatalog", "flickr")
ENVIRONMENT = os.environ | {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                            "OMPI_MCA_rmaps_base_oversubscribe": "1"}

Summary = dict[str, Any]


@dataclass
class Bench:
    data: Path
    scratch: Path
    repeats: int
    torch_peer: Optional[Path]
    prone: Optional[Path]
    force2vec: Optional[Path]
    plots: Optional[Path]
    rank_counts: Sequence[int]
    graphs: Sequence[Path]
    baseline: Optional[Path]

    def paper_graph(self, name: str) -> Path:
        return self.data / "npz" / f"{name}.npz"

    def suite_graph(self, name: str) -> Path:
        return self.data / "suite" / f"{name}.npz"

    def native(self, graph: Path, *options: object, program: Path = PROGRAM) -> Path:
        """The graph as `program` converts it. It lasts until that converts the next."""
        path = self.scratch / ("native.h5" if program == PROGRAM else "baseline.h5")
        finish(program, "convert", "--input", graph, *options, "--output", path, "--overwrite")
        return path

    @property
    def result(self) -> Path:
        return self.scratch / "result.h5"

    def result_options(self) -> tuple[object, ...]:
        """Removes the last result, since freeing a large file is no part of the next job."""
        self.result.unlink(missing_ok=True)
        return "--output", self.result, "--overwrite"


def finish(*command: object) -> "subprocess.CompletedProcess[str]":
    """Runs the command, and ends the benchmark if it fails."""
    words = [str(word) for word in command]
    done = subprocess.run(words, env=ENVIRONMENT, text=True, capture_output=True,
                          stdin=subprocess.DEVNULL)
    if done.returncode != 0:
        sys.exit(f"{shlex.join(words)} failed:\n{done.stderr}")
    return done


def run(*command: object) -> tuple[str, float]:
    """The command's output, and its seconds from launch to exit."""
    start = time.perf_counter()
    return finish(*command).stdout, time.perf_counter() - start


def peer(script: str, *arguments: object) -> Summary:
    """The JSON that one of the scripts in peers/ prints."""
    summary: Summary = json.loads(run(sys.executable, "-B", PEERS / script, *arguments)[0])
    return summary


def skips_without(module: str) -> bool:
    """True, after saying so, if a peer's library is missing."""
    if importlib.util.find_spec(module):
        return False
    print(f"Skipped: {sys.executable} has no module {module}.")
    return True


def launcher(ranks: int) -> list[str]:
    return [*shlex.split(os.environ.get("MPIEXEC", "mpirun")), "-n", str(ranks)] * (ranks > 1)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ucmf(*arguments: object, ranks: int = 1, prefix: Sequence[object] = (),
         program: Path = PROGRAM) -> Summary:
    """The program's JSON summary, with `wall_seconds` and `processor_seconds` added."""
    before = children_seconds()
    output, seconds = run(*prefix, *launcher(ranks), program, *arguments, "--json")
    summary: Summary = json.loads(output)
    return summary | {"wall_seconds": seconds, "processor_seconds": children_seconds() - before}


def timed_steps(steps: int) -> tuple[object, ...]:
    """Options for one cycle of that many structure steps."""
    return "--preset", "paper", "--structure-batches", steps, "--max-cycles", 1, "--patience", 0


def step_seconds(summary: Summary) -> float:
    """Sampling and planning included."""
    return float(summary["compute_seconds"] + summary["communication_seconds"]) / int(
        summary["steps"])


def spread(values: Iterable[float], digits: int = 2) -> str:
    """The median, then the least and the most."""
    ordered = sorted(values)
    median = f"{statistics.median(ordered):.{digits}f}"
    if len(ordered) == 1:
        return median
    return f"{median} ({ordered[0]:.{digits}f}–{ordered[-1]:.{digits}f})"


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))
