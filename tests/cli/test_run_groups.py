"""Groups of ranks that share out the runs give what one group gives."""
import os
import signal
import subprocess
import time

import h5py
import numpy as np

from program import ProgramTest, command, main
from test_checkpoint import ranks_of

JOB = ("--input", "graph.h5", "--dim", 16, "--runs", 4, "--max-cycles", 40)
COMPARED = ("embeddings", "probabilities", "nodes/split", "metrics/test_accuracy",
            "metrics/val_accuracy", "history/classification_loss")


class RunGroups(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--nodes", 500, "--edges", 2000, "--output", "graph.h5")

    def assert_same_result(self, name, other):
        with h5py.File(self.folder / name) as found, h5py.File(self.folder / other) as expected:
            for dataset in COMPARED:
                np.testing.assert_array_equal(found[dataset], expected[dataset], dataset)
            self.assertEqual(found["metrics"].attrs["stored_run"],
                             expected["metrics"].attrs["stored_run"])

    def test_groups_of_one_rank_and_of_two_give_the_bits_of_one_such_group(self):
        for size, groups, seed in (1, 3, 0), (1, 3, 1), (2, 2, 0):
            with self.subTest(size=size, seed=seed):
                job = (*JOB, "--seed", seed, "--overwrite")
                self.ucmf(*job, "--output", "one.h5", ranks=size)
                summary = self.json(*job, "--output", "many.h5", "--run-groups", groups,
                                    ranks=size * groups)
                self.assert_same_result("many.h5", "one.h5")
                self.assertEqual((summary["runs"], summary["run_groups"]), (4, groups))

    def test_uneven_groups_read_a_pipe_once_and_say_things_once(self):
        edges = "".join(f"n{node},n{(node * 7 + 1) % 50}\n" for node in range(50)) + "n1,n1\n"
        done = subprocess.run(
            command("--input", "-", "--runs", 2, "--run-groups", 2, "--max-cycles", 3, "--output",
                    "result.h5", ranks=3),
            cwd=self.folder, input=edges, text=True, capture_output=True, timeout=300)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(done.stderr.count("self loop"), 1)
        self.assertEqual(done.stdout.count("edge cut"), 1)
        with h5py.File(self.folder / "result.h5") as result:
            self.assertEqual(len(set(result["nodes/id"][()])), 50)

    def test_a_signal_to_one_rank_stops_all_groups_and_any_count_of_them_goes_on(self):
        job = (*JOB[:-1], 200, "--patience", 1000, "--context", "none", "--encoder", "features")
        saving = ("--checkpoint", "state.h5", "--output", "resumed.h5")
        process = subprocess.Popen(
            command(*job, *saving, "--checkpoint-interval", 0, "--run-groups", 2, ranks=2),
            cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
            stdin=subprocess.DEVNULL)
        while len(list(self.folder.glob("state.h5"))) + len(list(self.folder.glob("*2-of-2"))) < 2:
            self.assertIsNone(process.poll(), "the job ended before it saved")
            time.sleep(0.001)
        os.kill(ranks_of(process)[-1], signal.SIGUSR1)
        self.assertEqual(process.wait(120), 75)
        for name in "state.h5", "state.h5.2-of-2":
            with h5py.File(self.folder / name) as state:
                self.assertEqual(state.attrs["finished"], 0)

        self.refused("part of another job's checkpoint", *job, "--checkpoint", "state.h5.2-of-2")
        self.ucmf(*job, *saving)
        self.ucmf(*job, "--output", "unbroken.h5", "--run-groups", 2, ranks=2)
        self.assert_same_result("resumed.h5", "unbroken.h5")
        written = (self.folder / "resumed.h5").stat().st_mtime_ns
        self.ucmf(*job, *saving, "--run-groups", 2, ranks=2)
        self.assertEqual((self.folder / "resumed.h5").stat().st_mtime_ns, written)

    def test_failures_get_one_message(self):
        self.refused("--run-groups 3 needs as many ranks", *JOB, "--run-groups", 3, ranks=2)
        self.refused("groups must be of one size", *JOB, "--run-groups", 2, "--cut-edges", "drop",
                     ranks=3)
        self.refused("bad.csv", "--input", self.write("bad.csv", "1,2\n3\n"), "--runs", 2,
                     "--run-groups", 2, ranks=4)
        self.refused("diverged", *JOB, "--model", "ucmf-u", "--learning-rate", 1e30,
                     "--run-groups", 2, ranks=2, code=1)

    def test_groups_without_a_run_are_not_formed(self):
        done = self.ucmf("--input", "graph.h5", "--max-cycles", 2, "--run-groups", 2, ranks=2)
        self.assertIn("1 group and not 2", done.stderr)

    def test_ranks_that_have_no_nodes_wait_and_the_summary_says_what_to_change(self):
        self.write("parts.txt", "0\n" * 498 + "1\n2\n")
        job = ("--input", "graph.h5", "--partition", "parts.txt", "--preset", "paper",
               "--batch-size", 4000, "--max-cycles", 3)
        self.assertIn("--run-groups 3", self.json(*job, "--runs", 3, ranks=3)["advice"])
        self.assertIn("another --partition", self.ucmf(*job, ranks=3).stdout)
        self.assertEqual(self.json(*job[:2], "--max-cycles", 3)["advice"], "")


if __name__ == "__main__":
    main()
