"""What `partition` promises, against what training then does."""
import os
import re
import shutil
import subprocess
import unittest

import h5py
import numpy as np

from program import ProgramTest, main


class Partition(ProgramTest):
    def setUp(self):
        super().setUp()
        self.ucmf("generate", "--output", "graph.h5")
        with h5py.File(self.folder / "graph.h5") as graph:
            self.offsets = graph["adjacency/offsets"][:]
            self.targets = graph["adjacency/columns"][:]
        self.sources = np.repeat(np.arange(3000), np.diff(self.offsets))

    def train(self, *arguments):
        summary = self.json("--input", "graph.h5", "--output", "result.h5", "--overwrite",
                            "--max-cycles", 20, *arguments, ranks=3)
        with h5py.File(self.folder / "result.h5") as result:
            return summary, result["nodes/part"][:]

    def test_the_cut_and_the_traffic_are_as_expected(self):
        table = "--no-features", "--context", "none", "--cut-edges", "drop"
        for options in (), ("--preset", "paper"), table:
            expected = self.json("partition", "--input", "graph.h5", "--parts", 3, *options)
            for row in expected["partitions"]:
                with self.subTest(options=options, method=row["method"]):
                    summary, part = self.train("--partition", row["method"], *options)
                    cut = np.sum(part[self.sources] != part[self.targets]) // 2
                    self.assertEqual([row["edge_cut"], summary["edge_cut"]], [cut, cut])
                    for kind in "exchange_bytes", "allreduce_bytes":
                        np.testing.assert_allclose(row[kind + "_per_step"],
                                                   summary[kind] / summary["steps"], rtol=0.2)

    def test_so_is_all_that_a_job_sends(self):
        fixed = "--patience", 0, "--max-cycles", 40, "--partition", "metis"
        for options in (("--context", "always", "--smoothing", 0.5), ("--context", "none"),
                        ("--model", "gcn"), ("--no-labels", "--no-features", "--refinement", 30)):
            with self.subTest(options):
                job = "--input", "graph.h5", *fixed, *options
                row = self.json("partition", *job, "--parts", 4)["partitions"][0]
                self.ucmf(*job, "--output", "result.h5", "--overwrite", ranks=4)
                with h5py.File(self.folder / "result.h5") as result:
                    sent = {name: values[:].sum()
                            for name, values in result["partition/phases"].items()}
                np.testing.assert_allclose(row["sent_bytes"], sum(sent.values()), rtol=0.2)
                for phase in {"guessing", "refinement", "smoothing"} & set(sent):
                    np.testing.assert_allclose(row["sent_bytes_by_phase"][phase], sent[phase],
                                               rtol=0.1, err_msg=phase)

    @unittest.skipIf(os.environ["UCMF_SANITIZE"] == "ON", "the sanitizers take memory of their own")
    def test_the_memory_is_as_expected(self):
        """Wide vectors stand in for a large graph. Libraries differ, so a tiny job is the zero."""
        def forecast_and_peak(*options, ranks):
            job = "--input", "graph.h5", "--partition", "random", "--max-cycles", 1, *options
            row = self.json("partition", *job, "--parts", ranks)["partitions"][0]
            return np.array([row["max_memory_bytes"],
                             self.json(*job, ranks=ranks)["peak_memory_bytes"]])

        gcn, table = ("--model", "gcn"), ("--no-features", "--context", "none")
        for options, ranks in (gcn, 1), (gcn, 4), (table, 1):
            with self.subTest(options=options, ranks=ranks):
                forecast, peak = (forecast_and_peak(*options, "--dim", 2048, ranks=ranks)
                                  - forecast_and_peak(*options, "--dim", 16, ranks=ranks))
                np.testing.assert_allclose(forecast, peak, rtol=0.25)

    def test_a_teams_weights_count_once(self):
        self.ucmf("generate", "--features", 100000, "--output", "wide.h5")
        row = self.json("partition", "--input", "wide.h5", "--partition", "random", "--parts", 16,
                        "--model", "mlp")["partitions"][0]
        self.assertLess(row["max_memory_share_bytes"], row["max_memory_bytes"] / 2)

    def test_every_model_gets_a_forecast(self):
        for model in "sgc", "planetoid", "line", "mlp":
            job = "partition", "--input", "graph.h5", "--partition", "random", "--model", model
            row = self.json(*job)["partitions"][0]
            self.assertGreater(row["max_memory_bytes"], 0)
            self.assertIsNone(row["exchange_bytes_per_step"])
        self.assertRegex(self.ucmf(*job).stdout, r"random .* - +- +[\d.]+ .iB +[\d.]+ MiB")

    def test_many_ranks_give_the_table_of_one(self):
        self.ucmf("generate", "--nodes", 6000, "--edges", 20000, "--output", "larger.h5")
        tables = [self.json("partition", "--input", "larger.h5", "--parts", "2,5",
                            ranks=ranks)["partitions"] for ranks in (1, 3)]
        for row in tables[0] + tables[1]:
            self.assertGreater(row.pop("partition_seconds"), 0)
        self.assertEqual(tables[0], tables[1])
        self.assertEqual([row["method"] for row in tables[0]], ["random", "metis", "parallel"] * 2)

    def test_dropping_cut_edges_keeps_the_partitions_that_checkpoints_rely_on(self):
        self.write("weighted.txt", "".join(f"{node} {(node * step + 1) % 24} {1 + node % 7}\n"
                                           for node in range(24) for step in (1, 5)))
        shuffled, by_metis = "201221212000120010202111", "000000002222111111112222"
        for method, parts in ("random", shuffled), ("metis", by_metis), ("auto", by_metis):
            self.ucmf("partition", "--input", "weighted.txt", "--parts", 3, "--partition", method,
                      "--cut-edges", "drop", "--output", "parts.txt", "--overwrite", ranks=2)
            if method != "random" and not re.search(r"METIS +5\.1", self.ucmf("--version").stdout):
                continue  # Each version of METIS cuts in its own way.
            self.assertEqual("".join((self.folder / "parts.txt").read_text().split()), parts)

    def test_a_written_partition_is_obeyed(self):
        self.ucmf("partition", "--input", "graph.h5", "--parts", 3, "--output", "parts.txt")
        _, part = self.train("--partition", "parts.txt")
        np.testing.assert_array_equal(part, np.loadtxt(self.folder / "parts.txt"))
        self.refused("only 2 ranks", "--input", "graph.h5", "--partition", "parts.txt", ranks=2)

    @unittest.skipUnless(shutil.which("gpmetis"), "gpmetis is not installed")
    def test_a_gpmetis_partition_is_obeyed(self):
        rows = [" ".join(map(str, row + 1)) for row in np.split(self.targets, self.offsets[1:-1])]
        self.write("graph.metis", "3000 12000\n" + "\n".join(rows) + "\n")
        subprocess.run(["gpmetis", "graph.metis", "3"], cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL)
        _, part = self.train("--partition", "graph.metis.part.3")
        np.testing.assert_array_equal(part, np.loadtxt(self.folder / "graph.metis.part.3"))


if __name__ == "__main__":
    main()
