"""Stopping, killing and resuming lose nothing."""
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np

from program import ProgramTest, command, main

MODEL = ("--input", "graph.h5", "--dim", 16, "--runs", 2, "--patience", 1000)
JOB = (*MODEL, "--max-cycles", 50)
LONG_JOB = (*MODEL, "--max-cycles", 150)  # It converges, and outlasts many stops.
SAVING = ("--checkpoint", "state.h5", "--output", "resumed.h5")


def ranks_of(process):
    """The processes that run the program, the launcher's descendants or the process itself."""
    def descendants(pid):
        children = [int(child) for task in Path(f"/proc/{pid}/task").glob("*/children")
                    for child in task.read_text().split()]
        return [leaf for child in children for leaf in descendants(child)] or [pid]
    return descendants(process.pid)


class Checkpoints(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--nodes", 600, "--edges", 3000, "--output", "graph.h5")
        self.state = self.folder / "state.h5"

    def saved_at(self):
        return self.state.stat().st_mtime_ns if self.state.exists() else None

    def start_and_await_a_save(self, *arguments, ranks, stderr=subprocess.DEVNULL):
        before = self.saved_at()
        process = subprocess.Popen(
            command(*arguments, *SAVING, "--checkpoint-interval", 0, ranks=ranks),
            cwd=self.folder, stdout=subprocess.DEVNULL, stderr=stderr, stdin=subprocess.DEVNULL)
        while self.saved_at() == before:
            self.assertIsNone(process.poll(), "the job ended before it saved")
            time.sleep(0.001)
        return process

    def stop(self, *arguments, ranks=1):
        process = self.start_and_await_a_save(*arguments, ranks=ranks)
        os.kill(ranks_of(process)[-1], signal.SIGUSR1)
        self.assertEqual(process.wait(60), 75)

    def assert_resumes_to_the_same_bits(self, *arguments, ranks):
        self.ucmf(*arguments, *SAVING, ranks=ranks)
        self.ucmf(*arguments, "--output", "unbroken.h5", ranks=ranks)
        with h5py.File(self.folder / "resumed.h5") as resumed, \
                h5py.File(self.folder / "unbroken.h5") as unbroken:
            for name in ("embeddings", "probabilities", "metrics/test_accuracy",
                         "history/classification_loss", "partition/exchange_bytes"):
                np.testing.assert_array_equal(resumed[name], unbroken[name], name)
            self.assertTrue(np.all(resumed["partition/phases/training"][:] >=
                                   unbroken["partition/phases/training"][:]))
        for name in "resumed.h5", "unbroken.h5", "state.h5":
            (self.folder / name).unlink()

    def test_a_signal_to_one_rank_stops_all_and_the_run_goes_on_exactly(self):
        for options in ((), ("--no-features",), ("--model", "gcn"), ("--model", "sgc"),
                        ("--model", "line"), ("--context", "always"), ("--encoder", "both"),
                        ("--context", "always", "--context-plan", "lean", "--precision", "half",
                         "--annealing", 50)):
            with self.subTest(options):
                job = (*JOB, "--epochs", 20, *options)
                self.stop(*job, ranks=2)
                self.assertFalse((self.folder / "resumed.h5").exists())
                self.assert_resumes_to_the_same_bits(*job, ranks=2)

    def test_a_long_phase_shows_progress_and_stops_when_asked(self):
        """The refinement and the clustering alone would each take minutes."""
        self.ucmf("generate", "--nodes", 30000, "--edges", 300000, "--features", 0,
                  "--output", "large.h5")
        job = ("--input", "large.h5", "--no-labels", "--max-cycles", 1, "--dim", 256, *SAVING)
        for phase, options in (("clustering", ("--communities", 5000, "--refinement", 0)),
                               ("refinement", ("--refinement", 1000))):
            with subprocess.Popen(command(*job, *options), cwd=self.folder, text=True,
                                  stderr=subprocess.PIPE, stdin=subprocess.DEVNULL) as process:
                self.assertTrue(any(line.startswith(f"{phase}  step") for line in process.stderr))
                process.terminate()
                self.assertIn(f"stopped during {phase}", process.stderr.read())
                self.assertEqual(process.wait(60), 75)
            with h5py.File(self.state) as saved:
                self.assertEqual(saved["current"].attrs["cycles"], 1)
            self.state.unlink()

    def test_so_does_reading(self):
        """From a pipe that never ends."""
        with subprocess.Popen(command("--input", "-", *SAVING), cwd=self.folder, bufsize=0,
                              stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            os.set_blocking(process.stderr.fileno(), False)
            said = b""
            with self.assertRaises(BrokenPipeError):
                for _ in range(600):
                    process.stdin.write(b"1 2\n" * 2**18)
                    time.sleep(0.05)
                    said += process.stderr.read() or b""
                    if b"reading  " in said:
                        process.send_signal(signal.SIGUSR1)
            self.assertEqual(process.wait(60), 75)
            self.assertIn(b"stopped during reading", said + (process.stderr.read() or b""))

    def test_another_rank_count_and_partition_go_on(self):
        job = (*LONG_JOB, "--no-features")
        self.stop(*job, ranks=2)
        resumed = self.json(*job, *SAVING, "--partition", "random", ranks=3)
        self.assertAlmostEqual(resumed["test_accuracy"], self.json(*job)["test_accuracy"],
                               delta=0.01)

    def test_the_same_rank_count_goes_on_with_the_saved_partition(self):
        self.stop(*JOB, ranks=2)
        with h5py.File(self.state, "r+") as file:
            file["owners"][:] = owners = np.arange(600) % 2
            del file["owners"].attrs["checksums"]
        self.ucmf(*JOB, *SAVING, ranks=2)
        with h5py.File(self.folder / "resumed.h5") as resumed:
            np.testing.assert_array_equal(resumed["nodes/part"], owners)

    def test_twenty_kills(self):
        """It saves after every cycle, so most kills land in a save."""
        delays = random.Random(1)
        for _ in range(20):
            process = self.start_and_await_a_save(*LONG_JOB, ranks=2)
            time.sleep(delays.uniform(0, 0.015))
            for pid in ranks_of(process):
                os.kill(pid, signal.SIGKILL)
            self.assertNotEqual(process.wait(60), 0)
        self.assert_resumes_to_the_same_bits(*LONG_JOB, ranks=2)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["graph.h5"])

    def test_a_finished_job_changes_nothing_but_can_write_its_result_elsewhere(self):
        first = self.json(*JOB, *SAVING)
        files = {path: path.read_bytes() for path in self.folder.iterdir()}
        self.assertEqual(self.json(*JOB, *SAVING, ranks=2)["test_accuracy"], first["test_accuracy"])
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, files)

        self.ucmf(*JOB, "--checkpoint", "state.h5", "--output", "copy.h5")
        with h5py.File(self.folder / "resumed.h5") as a, h5py.File(self.folder / "copy.h5") as b:
            np.testing.assert_array_equal(a["probabilities"], b["probabilities"])
        self.refused("--overwrite", *JOB, "--checkpoint", "state.h5", "--output",
                     self.write("foreign.h5", "mine"))

    def test_a_checkpoint_that_does_not_fit_is_refused_and_kept(self):
        self.stop(*JOB)
        good = shutil.copy(self.state, self.folder / "good.h5")

        def refused(cause, *arguments):
            before = self.state.read_bytes()
            self.refused(cause, *arguments, *SAVING, ranks=2)
            self.assertEqual(self.state.read_bytes(), before)
            shutil.copy(good, self.state)

        refused("another graph", "--input", "demo", *JOB[2:])
        refused("another graph", *JOB, "--multi-label")
        refused("--seed 0 (now 4)", *JOB, "--seed", 4)
        refused("cut edges", *JOB, "--cut-edges", "drop")
        with h5py.File(self.state, "r+") as file:
            file["current/encoder"][3, 3] += 1e-3
        refused("checksum", *JOB)
        with h5py.File(self.state, "r+") as file:
            file.attrs["format_version"] = 99
        refused("newer", *JOB)
        os.truncate(self.state, 5000)
        refused("damaged", *JOB)

    def test_a_failed_save_keeps_the_previous_checkpoint(self):
        with open(self.folder / "log", "w") as log:
            process = self.start_and_await_a_save(*JOB, ranks=1, stderr=log)
        # Only now, since MPI itself makes large files as it starts.
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (60000, 60000))
        self.assertEqual(process.wait(60), 1)
        self.assertIn("cannot write state.h5", (self.folder / "log").read_text())
        self.assertEqual(list(self.folder.glob("*.partial")), [])
        self.assertIn("Going on from", self.ucmf(*JOB, *SAVING).stderr)


if __name__ == "__main__":
    main()
