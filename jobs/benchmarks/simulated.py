"""Whole jobs on more ranks than this machine has cores, timed by on_cluster.sh."""
import json
from pathlib import Path
from typing import Iterator

import large_graph
from bench import PROGRAM, Bench, Summary, finish, print_header, print_row, spread, ucmf
from scaling import MIB, generate
from scaling_plot import Curve, draw

ON_CLUSTER = Path(__file__).resolve().parent / "on_cluster.sh"
NOTE = "Simulated: machines of 16 cores joined at 100 Gb/s.\n"


def on_cluster(ranks: int, *arguments: object, program: Path = PROGRAM) -> Summary:
    """The program's JSON summary, with the simulated clock's figures added."""
    done = finish(ON_CLUSTER, ranks, program, *arguments, "--json")
    clock = next(line for line in done.stderr.splitlines() if '"cluster_seconds"' in line)
    summary: Summary = json.loads(done.stdout) | json.loads(clock)
    return summary


def graphs(bench: Bench) -> Iterator[tuple[str, Path]]:
    for graph in bench.graphs or (bench.data / "large/com-dblp.csv.gz", bench.suite_graph("arxiv"),
                                  bench.suite_graph("wordnet")):
        yield graph.name.split(".")[0], graph
    if not bench.graphs:
        large_graph.write(bench.scratch / "large.npz")
        yield "large", bench.scratch / "large.npz"


def native_graphs(bench: Bench) -> Iterator[tuple[str, Path]]:
    """Each file lasts until the next is asked for."""
    return ((name, bench.native(graph)) for name, graph in graphs(bench))


def repeated(bench: Bench, graph: Path, rank_counts: list[int]) -> dict[int, list[Summary]]:
    """Each repeat goes through all the rank counts, so that they meet the same noise."""
    jobs: dict[int, list[Summary]] = {ranks: [] for ranks in rank_counts}
    for _ in range(bench.repeats):
        for ranks in rank_counts:
            jobs[ranks].append(on_cluster(ranks, "--input", graph, *bench.result_options()))
    return jobs


def seconds(jobs: list[Summary]) -> list[float]:
    return [job["cluster_seconds"] for job in jobs]


def median_job(jobs: list[Summary]) -> Summary:
    return sorted(jobs, key=lambda job: float(job["cluster_seconds"]))[(len(jobs) - 1) // 2]


def plot(bench: Bench, name: str, title: str, unit: str, curves: list[Curve]) -> None:
    if bench.plots:
        (bench.plots / f"{name}.svg").write_text(draw(title, unit, curves))


def strong_scaling(bench: Bench) -> None:
    """simulated: the defaults from file to result, on more and more ranks"""
    print(NOTE)
    print_header("Graph", "Ranks", "Partition", "Seconds", "Speed-up", "Busiest rank computes",
                 "Rounds", "Messages a rank")
    curves = []
    for name, graph in native_graphs(bench):
        measured = repeated(bench, graph, sorted({1, *bench.rank_counts}))
        alone = seconds(measured[1])
        curves.append(Curve(name, {}))
        for ranks, jobs in measured.items():
            job = median_job(jobs)
            curves[-1].simulated[ranks] = (median_job(measured[1])["cluster_seconds"]
                                           / job["cluster_seconds"])
            print_row(name, ranks, job["partition"] if ranks > 1 else "", spread(seconds(jobs)),
                      spread((one / many for one, many in zip(alone, seconds(jobs))), 1),
                      f"{job['busiest_rank_seconds'] / job['cluster_seconds']:.0%}",
                      f"{job['collectives'] + job['exchanges']:,}", f"{job['messages']:,}")
    plot(bench, "strong-scaling", "Speed-up of a whole job: simulated", "×", curves)


def against_baseline(bench: Bench) -> None:
    """simulated: the defaults in turns with --baseline, on each count of ranks"""
    if not bench.baseline:
        print("Skipped: there is no --baseline.")
        return
    print(NOTE)
    print_header("Graph", "Ranks", "Seconds", "The baseline's")
    for name, graph in graphs(bench):
        files = {program: bench.native(graph, program=program)
                 for program in (PROGRAM, bench.baseline.resolve())}
        for ranks in bench.rank_counts:
            turns = [[on_cluster(ranks, "--input", file, *bench.result_options(), program=program)
                      for program, file in files.items()] for _ in range(bench.repeats)]
            print_row(name, ranks, *(spread(seconds(list(jobs))) for jobs in zip(*turns)))


def weak_scaling(bench: Bench) -> None:
    """simulated: the defaults on generated graphs of 16,000 nodes a rank"""
    print(NOTE)
    print_header("Ranks", "Nodes", "Partition", "Seconds", "MiB a rank")
    curve = Curve("generated", {})
    for ranks in sorted({1, *bench.rank_counts}):
        nodes = 16_000 * ranks
        jobs = repeated(bench, generate(bench, nodes, 1000)[0], [ranks])[ranks]
        curve.simulated[ranks] = median_job(jobs)["cluster_seconds"]
        print_row(ranks, f"{nodes:,}", jobs[0]["partition"] if ranks > 1 else "",
                  spread(seconds(jobs)), jobs[0]["peak_memory_bytes"] // MIB)
    plot(bench, "weak-scaling", "A whole job at 16,000 nodes a rank: simulated", " s", [curve])


def phase_seconds(bench: Bench) -> float:
    """Of the last job, which leaves out MPI's start."""
    return float(ucmf("report", bench.result)["results"][0]["job_seconds"])


def clock_check(bench: Bench) -> None:
    """the simulated clock against the real one, on 2 ranks"""
    print_header("Graph", "Real seconds", "Simulated", "Simulated over real")
    for name, graph in native_graphs(bench):
        job = ("--input", graph, *bench.result_options())
        pairs = []
        for _ in range(bench.repeats):
            ucmf(*job, ranks=2)
            pairs.append((phase_seconds(bench), on_cluster(2, *job)["cluster_seconds"]))
        print_row(name, *(spread(times, 1) for times in zip(*pairs)),
                  spread(simulated / real for real, simulated in pairs))


def run_groups(bench: Bench) -> None:
    """simulated: 16 runs on Cora, on 1 rank and on 16 groups of one"""
    print(NOTE)
    job = ("--input", bench.native(bench.paper_graph("cora")), "--runs", 16,
           *bench.result_options())
    pairs = [(on_cluster(1, *job), on_cluster(16, *job, "--run-groups", 16))
             for _ in range(bench.repeats)]
    print_header("1 rank, s", "16 groups, s", "Speed-up", "Test accuracy of each, %")
    print_row(*(spread(seconds(list(jobs))) for jobs in zip(*pairs)),
              spread((one["cluster_seconds"] / many["cluster_seconds"] for one, many in pairs), 1),
              " and ".join(f"{100 * each['test_accuracy']:.4f}" for each in pairs[0]))


def partitioners(bench: Bench) -> None:
    """each method's cut and balance in 16 parts, and its seconds on one rank"""
    print_header("Graph", "Method", "Cut", "Imbalance", "Seconds")
    for name, graph in native_graphs(bench):
        for row in ucmf("partition", "--input", graph, "--parts", 16)["partitions"]:
            print_row(name, row["method"], f"{row['cut_share']:.1%}", f"{row['imbalance']:.1%}",
                      f"{row['partition_seconds']:.2f}")
