"""The time of a structure step as  pairs / ranks · c  +  bytes a rank / bandwidth  +  latency.

c is fitted to runs in shared memory. The bandwidth term is checked against runs over a
rate-limited loopback link in a network namespace, which needs root. The rest is projection.
"""
import math
import os
import subprocess
from dataclasses import dataclass
from typing import Iterator

import numpy as np

from bench import Bench, Summary, print_header, print_row, step_seconds, ucmf

ROW_BYTES = 128 * 4
NEGATIVES = 64


@dataclass
class Projection:
    """A billion edges without features, on a 100 Gb/s network that 64 ranks a machine share."""
    seconds_a_pair: float
    cut_share: float
    batch: int = 1 << 20
    bytes_a_second: float = 12.5e9 / 64
    seconds_a_message: float = 2e-6

    def epoch_seconds(self, ranks: int) -> float:
        pairs = self.batch / ranks
        ghosts = (pairs * self.cut_share + NEGATIVES) * (1 - 1 / ranks)
        # Only what leaves the machine uses the network.
        sent = 2 * ghosts * ROW_BYTES * max(0.0, 1 - 64 / ranks)
        step = (pairs * self.seconds_a_pair + sent / self.bytes_a_second
                + 2 * (ranks - 1) * self.seconds_a_message)
        return step * 2e9 / self.batch


def measure(bench: Bench, batch: int, method: str, steps: int, *prefix: object) -> Summary:
    return ucmf("--input", bench.data / "large/com-dblp.csv.gz", "--batch-size", batch,
                "--partition", method, "--walk-length", 1, "--shared-negatives", NEGATIVES,
                "--structure-batches", steps, "--max-cycles", 1, "--patience", 0,
                ranks=2, prefix=prefix)


def over_slow_links(bench: Bench) -> Iterator[tuple[float, str, Summary]]:
    space = f"ucmf-benchmark-{os.getpid()}"
    if subprocess.run(["sh", "-c", f"ip netns add {space}"], capture_output=True).returncode != 0:
        print("\nSkipped the rate-limited link: no network namespace can be made.")
        return
    inside = ["ip", "netns", "exec", space]
    tcp = ["env", "OMPI_MCA_pml=ob1", "OMPI_MCA_btl=tcp,self", "OMPI_MCA_btl_tcp_if_include=lo",
           "OMPI_MCA_oob_tcp_if_include=lo"]
    try:
        subprocess.run([*inside, "ip", "link", "set", "lo", "up"], check=True)
        for megabits in 250, 1000:
            subprocess.run([*inside, "tc", "qdisc", "replace", "dev", "lo", "root", "tbf", "rate",
                            f"{megabits}mbit", "burst", "96kb", "latency", "500ms"], check=True)
            for method in "random", "metis":
                yield megabits, method, measure(bench, 16384, method, 20, *inside, *tcp)
    finally:
        subprocess.run(["ip", "netns", "del", space], check=True)


def draw(curves: dict[str, list[float]], rank_counts: list[int]) -> str:
    """Seconds against ranks, both on logarithmic axes."""
    def x(ranks: int) -> float:
        return 70 + 48 * math.log2(ranks)

    def y(seconds: float) -> float:
        return 290 - 60 * math.log10(seconds * 2)

    shapes = ['<rect width="640" height="340" fill="white"/>',
              '<text x="70" y="22" font-weight="bold">Projected, not measured: one epoch over a '
              'billion edges</text>', '<text x="310" y="330" text-anchor="middle">ranks</text>']
    for seconds in 1, 10, 100, 1000:
        shapes.append(f'<path d="M70 {y(seconds):.0f}H550" stroke="#ddd"/><text x="62" '
                      f'y="{y(seconds) + 4:.0f}" text-anchor="end">{seconds} s</text>')
    shapes += [f'<text x="{x(ranks):.0f}" y="310" text-anchor="middle">{ranks}</text>'
               for ranks in rank_counts]
    for (name, times), colour in zip(curves.items(), ("#d55e00", "#0072b2")):
        points = " ".join(f"{x(r):.0f},{y(t):.0f}" for r, t in zip(rank_counts, times))
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2" '
                      f'stroke-dasharray="6 3"/><text x="556" y="{y(times[-1]) + 4:.0f}" '
                      f'fill="{colour}">{name}</text>')
    return ('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 340" width="640" '
            'font-family="sans-serif" font-size="13">\n' + "\n".join(shapes) + "\n</svg>\n")


def fit_and_project(bench: Bench) -> None:
    """a model of a step's time, checked over a slow link and projected to 1,024 ranks"""
    runs = [(batch, measure(bench, batch, method, 2_000_000 // batch))
            for batch in (1024, 4096, 16384) for method in ("random", "metis")]
    work = np.array([[batch / 2, done["exchange_bytes"] / done["steps"] / 2]
                     for batch, done in runs])
    times = np.array([step_seconds(done) for _, done in runs])
    # Dividing by the times minimises the relative error.
    fitted = np.linalg.lstsq(work / times[:, None], np.ones(len(times)), rcond=None)[0]
    a_pair, a_byte = map(float, fitted)
    print(f"{1e9 * a_pair:.0f} ns a pair and {1e9 * a_byte:.2f} ns a byte in shared memory; "
          f"largest error {np.max(np.abs(work @ fitted / times - 1)):.0%}.\n")

    print_header("Link, Mb/s", "Partition", "Predicted, ms a step", "Measured")
    for megabits, method, done in over_slow_links(bench):
        # Both directions share the loopback's one rate.
        on_the_wire = done["exchange_bytes"] / done["steps"] * 8 / (megabits * 1e6)
        print_row(megabits, method, f"{1e3 * (16384 / 2 * a_pair + on_the_wire):.1f}",
                  f"{1e3 * step_seconds(done):.1f}")

    rank_counts = [2 ** power for power in range(11)]
    curves = {name: [Projection(a_pair, cut).epoch_seconds(ranks) for ranks in rank_counts]
              for name, cut in (("random", 1.0), ("20% cut", 0.2))}
    print()
    print_header("Ranks", *(f"Projected seconds an epoch, {name}" for name in curves))
    for index in 0, 6, 8, 10:
        print_row(rank_counts[index], *(f"{curve[index]:.1f}" for curve in curves.values()))
    if bench.plot:
        bench.plot.write_text(draw(curves, rank_counts))
