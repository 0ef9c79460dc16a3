"""The main job from end to end, its result file, and its refusals."""
import os
import pty
import subprocess

import h5py
import numpy as np

from program import ProgramTest, command, main, needs_data, DATA, SOURCE

SHORT = ("--max-cycles", 3, "--patience", 0)


class Training(ProgramTest):
    def result(self, *arguments, ranks=1):
        name = f"result{len(list(self.folder.iterdir()))}.h5"
        self.summary = self.json("--output", name, *arguments, ranks=ranks)
        file = h5py.File(self.folder / name)
        self.addCleanup(file.close)
        return file

    def test_the_result_file_bears_out_the_summary(self):
        file = self.result("--input", "demo", "--runs", 2, "--communities", 0, "--max-cycles", 40,
                           ranks=2)
        self.assertEqual(file.attrs["format"], b"ucmf-result")
        self.assertEqual(file.attrs["ranks"], 2)
        np.testing.assert_array_equal(file["nodes/id"], np.arange(3000))
        np.testing.assert_allclose(np.linalg.norm(file["embeddings"], axis=1), 1, atol=1e-5)
        np.testing.assert_allclose(np.sum(file["probabilities"], axis=1), 1, atol=1e-5)
        np.testing.assert_array_equal(np.argmax(file["probabilities"], 1), file["predictions"])

        metrics = file["metrics"]
        stored = metrics.attrs["stored_run"]
        self.assertEqual(metrics["val_accuracy"][stored], max(metrics["val_accuracy"]))
        tested = file["nodes/split"][:] == 3
        accuracy = np.mean(file["predictions"][:][tested] == file["nodes/label"][:][tested])
        self.assertAlmostEqual(accuracy, metrics["test_accuracy"][stored])
        self.assertGreater(accuracy, 0.85)
        self.assertAlmostEqual(self.summary["test_accuracy"], np.mean(metrics["test_accuracy"]))
        np.testing.assert_array_equal(np.bincount(file["communities"]), file["community_sizes"])
        np.testing.assert_array_equal(np.bincount(file["nodes/part"]), file["partition/nodes"])
        self.assertEqual(len({len(column) for column in file["history"].values()}), 1)

    def test_the_same_command_gives_the_same_bits(self):
        first, second = (self.result("--input", "demo", *SHORT, ranks=3) for _ in range(2))
        np.testing.assert_array_equal(first["embeddings"], second["embeddings"])
        other_seed = self.result("--input", "demo", "--seed", 1, *SHORT)
        self.assertGreater(np.abs(first["embeddings"][:] - other_seed["embeddings"]).max(), 0.1)

    def test_the_stored_configuration_repeats_the_run(self):
        first = self.result("--input", "demo", "--seed", 5, "--train-per-class", 9, *SHORT)
        lines = [f"{name} = {value.decode() if isinstance(value, bytes) else value}\n"
                 for name, value in first["config"].attrs.items()]
        again = self.result("--config", self.write("again.cfg", "".join(lines)))
        np.testing.assert_array_equal(first["probabilities"], again["probabilities"])

    def test_the_command_line_wins_over_the_file_and_the_file_over_the_preset(self):
        config = self.write("my.cfg", "preset = paper\ndim = 24\nnegatives = 3\n")
        used = self.result("--input", "demo", "--config", config, "--dim", 8, *SHORT)["config"]
        self.assertEqual([used.attrs[name] for name in ("dim", "negatives", "batch-size")],
                         [8, 3, 256])

    def test_a_bare_edge_list_keeps_its_ids_on_more_ranks_than_nodes(self):
        file = self.result("--input", self.write("edges.txt", "anna bo\nbo 東京\n"), *SHORT, ranks=4)
        self.assertEqual([name.decode() for name in file["nodes/id"]], ["anna", "bo", "東京"])
        self.assertEqual(len(file["embeddings"]), 3)
        self.assertNotIn("predictions", file)

    def test_several_labels_a_node(self):
        ring = "".join(f"{n} {n // 50 * 50 + (n + step) % 50}\n"
                       for n in range(100) for step in (1, 7, 19))
        labels = "".join(f"{n},{label}\n" for n in range(100) for label in ("ab", "bc")[n // 50])
        file = self.result("--input", self.write("edges.txt", ring), "--multi-label",
                           "--labels", self.write("labels.csv", "id,label\n" + labels), ranks=2)
        self.assertEqual(file["nodes/labels"].shape, (100, 3))
        self.assertGreater(np.mean(file["predicted_labels"][:] == file["nodes/labels"][:]), 0.95)
        self.assertGreater(file["metrics/test_micro_f1"][0], 0.95)

    def test_progress_is_one_line_on_a_terminal_and_plain_in_a_log(self):
        self.assertNotIn("\x1b", self.ucmf("--input", "demo", *SHORT).stderr)
        reader, terminal = pty.openpty()
        subprocess.run(command("--input", "demo", *SHORT), stderr=terminal, check=True,
                       stdout=subprocess.DEVNULL)
        shown = os.read(reader, 1 << 16)
        os.close(reader)
        os.close(terminal)
        self.assertRegex(shown, rb"\r\x1b\[Krun 1/1[^\n]*$")

    def test_bad_input_is_refused_with_its_cause(self):
        self.ucmf("generate", "--output", "graph.h5")
        self.write("cut.h5", (self.folder / "graph.h5").read_bytes()[:20000])
        self.write("empty.txt", "")
        self.write("taken.h5", "mine")
        self.write("bad.cfg", "dimension = 3\n")
        self.write("edges.txt", "1 2\n2 3\n")
        demo = ("--input", "demo")
        cases = [("absent.txt", "--input", "absent.txt"),
                 ("empty.txt", "--input", "empty.txt"),
                 ("cut.h5", "--input", "cut.h5"),
                 ("--input is required", "--dim", 4),
                 ("--dimension", *demo, "--dimension", 3),
                 ("bad.cfg", *demo, "--config", "bad.cfg"),
                 ("--dropout", *demo, "--dropout", 1.5),
                 ("--model must be one of", *demo, "--model", "gat"),
                 ("--overwrite", *demo, "--output", "taken.h5"),
                 ("no folder", *demo, "--output", "absent/result.h5"),
                 ("replace an input", "--input", "graph.h5", "--output", "graph.h5", "--overwrite"),
                 ("replace an input", *demo, "--config", self.write("my.cfg", "dim = 4\n"),
                  "--output", "my.cfg", "--overwrite"),
                 ("3000 nodes", *demo, "--communities", 3001),
                 ("has none", "--input", "edges.txt", "--model", "gcn")]
        for index, (cause, *arguments) in enumerate(cases):
            with self.subTest(cause):
                self.refused(cause, *arguments, ranks=3 if index % 4 == 0 else 1)
        self.assertEqual((self.folder / "taken.h5").read_text(), "mine")
        self.assertEqual(list(self.folder.glob("*.partial")), [])

    def test_a_setting_that_the_model_ignores_gets_a_warning(self):
        errors = self.ucmf("--input", "demo", "--model", "gcn", "--walk-length", 3, *SHORT).stderr
        self.assertIn("makes no use of --walk-length", errors)

    def test_a_lopsided_split_gets_a_warning(self):
        graph = ("--input", self.write("edges", "0 1\n1 2\n2 3\n"), *SHORT,
                 "--labels", self.write("labels", "0 a\n1 a\n2 b\n3 b\n"))
        split = self.write("split", "0 train\n1 val\n2 test\n")
        self.assertIn("no training node for 1 of the 2 classes, such as 'b'",
                      self.ucmf(*graph, "--split", split, ranks=2).stderr)
        self.assertIn("leaves no nodes", self.ucmf(*graph, "--train-per-class", 2).stderr)
        # Three cycles may leave a poor model, which is not the split's fault.
        self.assertNotRegex(self.ucmf(*graph, "--train-per-class", 1).stderr,
                            "Warning: (?!the model never predicts|a trivial guess)")

    def test_a_model_that_cannot_fit_is_refused(self):
        self.ucmf("generate", "--features", 20_000_000, "--output", "wide.h5")
        self.refused("memory", "--input", "wide.h5", "--dim", 65536, "--feature-scaling", "row-sum")

    def test_divergence_stops_the_run_and_leaves_no_result(self):
        self.refused("not finite", "--input", "demo", "--output", "result.h5", "--model", "ucmf-u",
                     "--preset", "paper", "--learning-rate", 1e30, ranks=2, code=1)
        self.assertEqual(list(self.folder.iterdir()), [])

    @needs_data
    def test_cora_reaches_the_papers_accuracy(self):
        self.result("--input", DATA / "planetoid/ind.cora", "--runs", 2,
                    "--config", SOURCE / "jobs/paper/cora.cfg", ranks=2)
        self.assertGreater(self.summary["test_accuracy"], 0.80)

    @needs_data
    def test_deepwalk_is_a_fair_opponent_on_a_dense_graph(self):
        """Tables that start far from zero score only 62% here."""
        self.result("--input", DATA / "lane/BlogCatalog.mat", "--model", "deepwalk", ranks=2)
        self.assertGreater(self.summary["test_accuracy"], 0.655)


if __name__ == "__main__":
    main()
