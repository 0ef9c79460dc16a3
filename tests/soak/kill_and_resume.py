"""Kills a checkpointed job at random moments, resumes it, and compares it with an unbroken one.

Each trial starts afresh, and is killed up to three times before it may finish. In half of the
trials the rank count changes at every resume, and the result must agree within the tolerance of
docs/architecture.md. The others must give the same bits. A failed trial's folder is kept.
"""
import argparse
import collections
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np

GRAPH = "generate --nodes 2000 --edges 8000 --features 100 --homophily 0.55"
# Between them they gather context, race candidates, smooth, refine and find communities. The
# tolerance for values holds for 3 cycles, so longer jobs are held to that for scores.
JOBS = {"short": "--max-cycles 3 --check-every 1",
        "unlabelled": "--max-cycles 3 --no-labels --communities 6",
        "long": "--max-cycles 40 --runs 2"}
VALUE_TOLERANCES = {"short": 5e-3, "unlabelled": 1e-3}
SCORE_TOLERANCE = 1e-2
VALUES = "embeddings", "probabilities"
SCORES = "metrics/test_accuracy", "metrics/modularity"
EXACT = "predictions", "communities", "nodes/split", "history/val_accuracy"
MOMENTS = "before training", "at any time", "during a save", "during the final write"
SECONDS_TO_HANG = 600


class Job:
    """One start of the program in `folder`."""

    def __init__(self, options, name, ranks, folder):
        self.program, self.folder, self.log = options.program, folder, folder / "log"
        launcher = [*options.launcher.split(), "-n", str(ranks)] if ranks > 1 else []
        self.words = [*launcher, options.program, "--input", "../graph.h5", "--dim", "32",
                      *JOBS[name].split(), "--output", "result.h5", "--checkpoint", "saved.h5",
                      "--checkpoint-interval", "0.05"]
        self.earlier_files = set(folder.iterdir())
        self.start = time.monotonic()
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(self.words, cwd=folder, stdin=subprocess.DEVNULL,
                                            stdout=log, stderr=log)

    def seconds(self):
        return time.monotonic() - self.start

    def has_begun(self):
        return "Training" in self.log.read_text()

    def writes(self, name):
        staged = set(self.folder.glob(f"{name}.????????.partial"))
        return bool(staged - self.earlier_files) and self.has_begun()

    def runs_until(self, condition):
        while self.process.poll() is None and not condition():
            if self.seconds() > SECONDS_TO_HANG:
                self.process.terminate()
                sys.exit(f"{' '.join(self.words)} hangs in {self.folder}")
            time.sleep(0.0005)
        return self.process.poll() is None

    def finish(self):
        self.runs_until(lambda: False)
        return self.process.returncode

    def ranks(self):
        """Their process ids."""
        found, parents = [], [self.process.pid]
        while parents:
            parent = parents.pop()
            try:
                if Path(f"/proc/{parent}/exe").samefile(self.program):
                    found.append(parent)
                for children in Path(f"/proc/{parent}/task").glob("*/children"):
                    parents += map(int, children.read_text().split())
            except OSError:  # It has just ended.
                continue
        return found

    def kill(self, dice):
        """As a failing node, the end of a time limit or a pre-emption would."""
        ranks = self.ranks()
        victims = dice.choice([ranks, dice.sample(ranks, min(1, len(ranks)))])
        number = dice.choice([signal.SIGKILL] * 3 + [signal.SIGTERM])
        for victim in victims:
            try:
                os.kill(victim, number)
            except ProcessLookupError:
                continue


class Unbroken:
    """The result of a job that nothing stops, and how long it took."""

    def __init__(self, options, name, ranks):
        folder = options.folder / f"unbroken-{name}-{ranks}"
        folder.mkdir()
        job = Job(options, name, ranks, folder)
        job.runs_until(job.has_begun)
        self.seconds_to_begin = job.seconds()
        if job.finish() != 0:
            sys.exit(job.log.read_text())
        self.seconds = job.seconds()
        self.result = folder / "result.h5"


def await_moment(job, moment, unbroken, dice):
    """False if the job ends first."""
    if moment in MOMENTS[:2]:
        span = unbroken.seconds_to_begin if moment == MOMENTS[0] else unbroken.seconds
        seconds = dice.uniform(0, span)
        return job.runs_until(lambda: job.seconds() >= seconds and job.ranks())
    name = "saved.h5" if moment == MOMENTS[2] else "result.h5"
    return job.runs_until(lambda: job.writes(name) and dice.random() < 0.2)


def differences(found, expected, same_bits, value_tolerance):
    limits = dict.fromkeys(SCORES, SCORE_TOLERANCE)
    if value_tolerance:
        limits |= dict.fromkeys(VALUES, value_tolerance)
    if same_bits:
        limits = dict.fromkeys(VALUES + SCORES + EXACT, 0)
    with h5py.File(found) as mine, h5py.File(expected) as theirs:
        return [f"{name} differs by more than {limit}" for name, limit in limits.items()
                if name in theirs and not (
                    name in mine and mine[name].shape == theirs[name].shape and np.allclose(
                        mine[name][()], theirs[name][()], rtol=0, atol=limit, equal_nan=True))]


def run_trial(options, folder, dice, references, kills):
    """Returns what went wrong, and counts the kills that ended a job."""
    name, ranks = dice.choice(list(JOBS)), dice.choice(options.ranks)
    if (name, ranks) not in references:
        references[name, ranks] = Unbroken(options, name, ranks)
    unbroken, first_ranks = references[name, ranks], ranks
    moves = dice.random() < 0.5 and len(options.ranks) > 1
    same_bits, story = True, [name]
    folder.mkdir()
    for kills_left in reversed(range(dice.randint(1, 3) + 1)):
        same_bits &= ranks == first_ranks
        job, moment = Job(options, name, ranks, folder), dice.choice(MOMENTS)
        is_killed = kills_left > 0 and await_moment(job, moment, unbroken, dice)
        if is_killed:
            job.kill(dice)
        if job.finish() == 0:
            break
        if not is_killed:
            return [f"exit code {job.process.returncode}: {job.log.read_text()}"]
        kills[moment] += 1
        story.append(f"on {ranks}, killed {moment}")
        if moves:
            ranks = dice.choice([other for other in options.ranks if other != ranks])
    print(f"{folder.name}: {'; '.join(story)}; finished on {ranks}", flush=True)
    return differences(folder / "result.h5", unbroken.result, same_bits, VALUE_TOLERANCES.get(name))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=os.path.abspath)
    parser.add_argument("folder", type=Path, help="a new one, to work in")
    parser.add_argument("--kills", type=int, default=300)
    parser.add_argument("--ranks", type=int, nargs="+", default=[1, 2, 3, 4])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--launcher", default="mpirun --oversubscribe")
    options = parser.parse_args()

    options.folder.mkdir(parents=True)
    subprocess.run([options.program, *GRAPH.split(), "--output", "graph.h5"], cwd=options.folder,
                   check=True)
    references, kills, trials, failures = {}, collections.Counter(), 0, 0
    while sum(kills.values()) < options.kills:
        trials += 1
        folder = options.folder / f"trial-{trials}"
        dice = random.Random(f"{options.seed} {trials}")
        faults = run_trial(options, folder, dice, references, kills)
        if faults:
            failures += 1
            print(f"{folder} FAILED: {'; '.join(faults)}", flush=True)
        else:
            shutil.rmtree(folder)
    counts = ", ".join(f"{kills[moment]} {moment}" for moment in MOMENTS)
    print(f"{failures} of {trials} trials failed, with {sum(kills.values())} kills: {counts}")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
