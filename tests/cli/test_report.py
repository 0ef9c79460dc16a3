"""The report command on the terminal, as JSON, Markdown and CSV. test_page.py has the HTML."""
import csv
import statistics

import h5py
import numpy as np
from scipy import stats

from program import ProgramTest, main
from result_files import replace, write_result

LOW, ALIKE, HIGH = (0.60, 0.62, 0.63), (0.79, 0.83, 0.82, 0.80), (0.90, 0.91, 0.93)
FIRST = (0.80, 0.82, 0.81)


class ReportTest(ProgramTest):
    def result(self, name, **contents):
        write_result(self.folder / name, **contents)
        return name

    def pair(self, accuracy):
        return (self.result("random.h5", accuracy=FIRST, config={"partition": "random"}),
                self.result("metis.h5", accuracy=accuracy, cut=18, config={"partition": "metis"}))

    def headline(self, *names):
        return self.json("report", *names)["finding"][0]

    def test_without_labels_it_shows_the_fit_to_the_edges(self):
        self.ucmf("--input", "demo", "--no-labels", "--dim", 16, "--max-cycles", 4,
                  "--output", "bare.h5")
        with h5py.File(self.folder / "bare.h5") as result:
            loss, distance = (result["history"][name][-1]
                              for name in ("structure_loss", "neighbour_distance"))
        self.assertRegex(self.ucmf("report", "bare.h5").stdout,
                         rf"Distance of neighbours.*\n.* {loss:.3f} +{distance:.3f} ")

    def test_figures_are_those_of_the_files(self):
        report = self.json("report", *self.pair(ALIKE), ranks=2)
        first, second = report["results"]
        self.assertEqual(report["differing_options"], ["partition"])
        self.assertIsNone(first["test_accuracy_p_value"])
        expected = {
            "test_accuracy": statistics.mean(ALIKE),
            "test_accuracy_deviation": statistics.stdev(ALIKE),
            "test_accuracy_p_value": stats.ttest_ind(FIRST, ALIKE, equal_var=False).pvalue,
            "cut_share": 0.1, "imbalance": 0.1, "exchange_bytes_per_step": 2 * 18 * 1024,
            "allreduce_bytes_per_step": 2 * 50 * 1024, "communication_share": 3.5 / 12,
            "peak_memory_bytes": 41 << 20, "runs": 4}
        for name, value in expected.items():
            self.assertAlmostEqual(second[name], value, msg=name)
        self.assertEqual(second["per_rank"]["compute_seconds"], [4, 4.5])

    def test_auc_leads_with_two_classes_and_link_auc_without_labels(self):
        for name, auc in ("a.h5", FIRST), ("b.h5", HIGH):
            self.result(name, metrics={"test_auc": auc, "test_average_precision": LOW})
        report = self.json("report", "a.h5", "b.h5")
        self.assertIn("test AUC is significantly higher in b.h5", report["finding"][0])
        self.assertIn("no significant difference in test accuracy", report["finding"][1])
        self.assertAlmostEqual(report["results"][1]["test_average_precision"], np.mean(LOW))
        for name, auc in ("a.h5", FIRST), ("b.h5", LOW):
            self.result(name, metrics={"link_auc": auc, "link_hits_at_50": HIGH},
                        without=("metrics/test_accuracy", "metrics/val_accuracy"))
        self.assertIn("link AUC is significantly lower in b.h5", self.headline("a.h5", "b.h5"))
        self.assertIn("Hits at 50", self.ucmf("report", "a.h5").stdout)

    def test_finding_counts_every_phase(self):
        shared = {"reading": 1.0, "context": 0.5, "evaluation": 0.25, "writing": 0.25}
        names = (self.result("metis.h5", phases=shared | {"partitioning": 15.0, "training": 3.0}),
                 self.result("random.h5", phases=shared | {"partitioning": 0.0, "training": 6.0}))
        report = self.json("report", *names)
        self.assertIn("8.00 s for 3 runs in random.h5 (75.0% of it training), against 20.0 s for "
                      "3 runs in metis.h5 (75.0% of it partitioning)", report["finding"][-1])
        first = report["results"][0]
        self.assertEqual((first["phase_partitioning_seconds"], first["job_seconds"]), (15, 20))
        self.assertIn("metis.h5 1.00 s 15.0 s 0.500 s 3.00 s 0.250 s 0.250 s 20.0 s",
                      " ".join(self.ucmf("report", *names).stdout.split()))
        mixed = self.json("report", names[0], self.result("untimed.h5"))
        self.assertIn("training time", mixed["finding"][-1])
        self.assertIsNone(mixed["results"][1]["job_seconds"])

    def test_terminal_has_the_finding_and_every_table(self):
        text = " ".join(self.ucmf("report", *self.pair(ALIKE)).stdout.split())
        for part in ("In metis.h5 the partition cuts 10.0% of the edges", "against 50.0%",
                     "metis.h5 4 81.0% ± 1.8", "random.h5 random metis.h5 metis",
                     "metis.h5 1 30 190 6 1.8 MiB 4.9 MiB 4.50 s 1.50 s 41.0 MiB"):
            self.assertIn(part, text)

    def test_different_graphs_are_flagged_and_not_tested(self):
        report = self.json("report", self.result("a.h5"), self.result("b.h5", graph="other"))
        self.assertIn("different graphs", report["warnings"][0])
        self.assertIsNone(report["results"][1]["test_accuracy_p_value"])
        self.assertNotIn("b.h5", " ".join(report["finding"]))

    def test_copes_with_results_that_lack_parts(self):
        predicted = self.result("p.h5", without=("metrics", "history", "partition", "nodes/label"))
        unlabelled = self.result("u.h5", ranks=1, without=(
            "nodes/label", "classes", "predictions", "probabilities", "communities",
            "metrics/test_accuracy", "metrics/val_accuracy", "metrics/conductance"))
        self.assertIn("no scores", self.headline(predicted))
        self.assertIn("training time is 2.10 s", self.headline(unlabelled))
        for names in ([predicted], [predicted, unlabelled], [self.result("a.h5"), predicted]):
            self.ucmf("report", *names, "--output", "page.html", "--overwrite")
            page = (self.folder / "page.html").read_text()
            self.assertIn("by predicted class", page)
            self.assertNotRegex(page, r"\b(nan|inf)\b")

    def test_users_text_stays_text(self):
        names = (self.result("=1+1.h5", config={"input": "@x,\"y\"\n\x1b[2J", "seed": -1}),
                 self.result("a|<b>*c*.h5"))
        self.assertNotIn("\x1b", self.ucmf("report", *names).stdout)
        self.ucmf("report", *names, "--output", "r.csv")
        with open(self.folder / "r.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([row["file"] for row in rows], ["'=1+1.h5", "a|<b>*c*.h5"])
        self.assertEqual(rows[0]["option_input"], "'@x,\"y\"\n\x1b[2J")
        self.assertEqual([row["option_seed"] for row in rows], ["-1", ""])
        self.assertAlmostEqual(float(rows[1]["test_accuracy"]), 0.81)
        self.ucmf("report", *names, "--output", "r.MD")
        markdown = (self.folder / "r.MD").read_text()
        self.assertIn(r"| a\|&lt;b&gt;\*c\*.h5 | 3 | 81.0% ± 1.0 |", markdown)
        self.assertNotIn("<", markdown)

    def test_view_reads_only_a_sample(self):
        name = self.result("huge.h5", without=("nodes/label", "predictions", "communities"))
        with h5py.File(self.folder / name, "r+") as file:
            del file["embeddings"]
            file["padding"] = np.zeros(1 << 22, np.uint8)
            file.create_dataset("embeddings", (1 << 28, 4), np.float32, chunks=(64, 4))
        self.ucmf("report", name, "--output", "page.html")
        self.assertEqual((self.folder / "page.html").read_text().count("<circle"), 1500)

    def test_bad_input(self):
        good = self.result("good.h5")
        self.refused("either result files or --paper", "report")
        self.refused("missing.h5", "report", good, "missing.h5", ranks=2)
        self.refused("is not HDF5", "report", self.write("text.h5", "text"))
        self.refused(".html, .md or .csv", "report", good, "--output", "r.pdf")
        self.refused("--overwrite", "report", good, "--output", self.write("r.md", "mine"))
        self.refused("holds no result", "report", "--paper", self.folder)
        for dataset, values in (("partition/edges", [1]), ("history/seconds", [1.0]),
                                ("nodes/label", np.full(60, 3)),
                                ("embeddings", np.full((60, 2), np.nan))):
            replace(self.folder / self.result("bad.h5"), dataset, values)
            self.refused(f"damaged at /{dataset}", "report", "bad.h5", "--output", "r.html")
        self.assertFalse(list(self.folder.glob("r.html*")))


if __name__ == "__main__":
    main()
