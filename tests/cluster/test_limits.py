"""Interruptions, too little memory, and datasets of more than 2 GiB."""
import os
import resource
import shutil
import signal
import subprocess
import unittest

import h5py
from program import ProgramTest, command, main
from running import ENDLESS, ranks_in, wait_for

SANITIZED = os.environ["UCMF_SANITIZE"] == "ON"


class Limits(ProgramTest):
    def interrupt(self, number, ranks):
        """There is no periodic save, so the checkpoint can only come from the signal."""
        log = self.folder / "log"
        with open(log, "w") as errors:
            job = subprocess.Popen(
                command("--input", "demo", *ENDLESS, "--checkpoint", "saved.h5", ranks=ranks),
                cwd=self.folder, stdin=subprocess.DEVNULL, stderr=errors)
        self.addCleanup(job.kill)
        wait_for(lambda: "Training" in log.read_text(), "the training to start")
        os.kill(ranks_in(self.folder)[-1], number)
        self.assertEqual(job.wait(120), 75, log.read_text())
        return log.read_text()

    def test_ctrl_c_and_sigterm_save(self):
        self.interrupt(signal.SIGINT, ranks=1)
        self.assertIn("Going on from", self.interrupt(signal.SIGTERM, ranks=2))
        self.assertIn("Going on from", self.interrupt(signal.SIGINT, ranks=2))

    def test_a_checkpoint_in_place_of_a_result_gets_advice(self):
        self.ucmf("--input", "demo", "--max-cycles", 1, "--checkpoint", "saved.h5")
        for words in (["export", "saved.h5", "--output", "out.csv"],
                      ["predict", "--model", "saved.h5", "--input", "demo", "--output", "out.h5"],
                      ["train", "--init", "saved.h5", "--input", "demo"]):
            self.refused("run the train command that saved it again with --output", *words)

    def test_a_result_too_large_for_ulimit_is_refused_before_training(self):
        limit = 16 << 20  # MPI makes files of its own.
        done = subprocess.run(
            command("--input", "demo", "--dim", 2048, "--output", "out.h5"), cwd=self.folder,
            text=True, capture_output=True, timeout=300,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertRegex(done.stderr, r"out.h5 will take at least [\d.]+ MiB, and ulimit -f")
        self.assertNotIn("Training", done.stderr)

    @unittest.skipIf(SANITIZED, "AddressSanitizer reserves terabytes of addresses")
    def test_under_ulimit_the_message_names_a_size_and_an_option(self):
        def run(limit, *arguments):
            return subprocess.run(
                command(*arguments), cwd=self.folder, text=True, capture_output=True, timeout=300,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)))

        def message(limit, *arguments):
            done = run(limit, *arguments)
            self.assertIn(done.returncode, (1, 2), done.stderr)
            return done.stderr.splitlines()[-1]

        self.ucmf("generate", "--nodes", 200000, "--edges", 200000, "--features", 0,
                  "--output", "graph.h5")
        self.assertRegex(message(1 << 30, "--input", "graph.h5", "--dim", 4096),
                         r"building the model needs about [\d.]+ GiB .* ulimit .* --dim")
        self.assertRegex(message(1 << 30, "generate", "--nodes", 10**8, "--edges", 10**8,
                                 "--output", "large.h5"), r"[\d.]+ GiB .* ulimit .* --nodes")
        # Nothing foresees this one: the allocation itself fails.
        self.write("edges.txt", "".join(f"n{node} n{node + 1}\n" for node in range(2000000)))
        smallest = next(limit for limit in range(32 << 20, 1 << 30, 32 << 20)
                        if run(limit, "--version").returncode == 0)
        self.assertRegex(message(smallest + (64 << 20), "train", "--input", "edges.txt"),
                         r"out of memory while building the graph: [\d.]+ \w+ more .* --\w+")

    def test_datasets_of_more_than_2_gib_are_read_and_written(self):
        if shutil.disk_usage(self.folder).free < 5 << 30:
            self.skipTest("the temporary folder has less than 5 GiB free")
        nodes, long_id = 135000, b"x" * 16000
        self.ucmf("generate", "--nodes", nodes, "--edges", nodes, "--features", 2,
                  "--output", "graph.h5")
        with h5py.File(self.folder / "graph.h5", "r+") as graph:
            del graph["nodes/id"]  # Earlier versions stored every id as wide as the longest.
            ids = graph.create_dataset("nodes/id", nodes, f"S{len(long_id)}")
            for first in range(0, nodes, 5000):
                ids[first:first + 5000] = [b"n%d" % node for node in range(first, first + 5000)]
            ids[-1] = long_id
            self.assertGreater(ids.nbytes, 2 << 30)
        self.ucmf("--input", "graph.h5", "--no-labels", "--encoder", "features", "--dim", 4000,
                  "--max-cycles", 1, "--partition", "random", "--output", "result.h5", ranks=2)
        with h5py.File(self.folder / "result.h5") as result:
            ids, vectors = result["nodes/id"], result["embeddings"]
            self.assertEqual([ids[0], ids[-2], ids[-1]], [b"n0", b"n134998", long_id])
            self.assertGreater(vectors.nbytes, 2 << 30)
            self.assertAlmostEqual(float(vectors[-1] @ vectors[-1]), 1, places=4)


if __name__ == "__main__":
    main()
