"""Targets that are numbers."""
import h5py
import numpy as np
import pandas as pd

from made_up import communities, write_tables
from program import main
from reading import ReadingTest

SMALL = ("--dim", 32, "--hidden", 32)
RING = "".join(f"{node},{(node + 1) % 60}\n" for node in range(60))


def table(values):
    return "id,price\n" + "".join(f"{node},{value}\n" for node, value in enumerate(values))


class Numbers(ReadingTest):
    def prices(self, shape=lambda values: 1000 + 50 * values, nodes=2000, scrambles=False):
        """A node's price is its district's and its first feature."""
        random = np.random.default_rng(0)
        districts, edges = communities(nodes, 20, homophily=1)
        features = random.normal(size=(nodes, 3))
        self.truth = shape(random.normal(size=20)[districts] + 0.7 * features[:, 0] +
                           0.2 * random.normal(size=nodes))
        self.split = random.choice(["train", "train", "val", "test"], size=nodes)
        known = np.where(scrambles & (self.split == "test"), self.truth[::-1] ** 2, self.truth)
        return [*write_tables(self, "g", edges, features=features, split=self.split),
                "--labels", self.write("prices.csv", table(known))]

    def stored(self, name="r.h5", dataset="predictions"):
        with h5py.File(self.folder / name) as file:
            return file[dataset][:]

    def train(self, *arguments, ranks=1):
        return self.json(*arguments, *SMALL, "--output", "r.h5", "--overwrite", ranks=ranks)

    def test_what_is_taken_for_numbers(self):
        for values, flags, target in [
                (np.arange(60) * 1.5, (), "number"), (np.arange(60) * 7, (), "number"),
                (np.arange(60) % 25, (), "class"), (np.arange(60) % 10 / 2, (), "class"),
                ([f"{n:03}" for n in range(60)], (), "class"),
                (np.arange(60) * 1.5, ("--target-type", "class"), "class"),
                (np.arange(60) % 3, ("--target-type", "number"), "number")]:
            with self.subTest(values=values[:3], flags=flags):
                self.assertEqual(self.inspect(RING, *flags, labels=table(values))["target"], target)
        self.refuses("line 5", RING, labels=table([0.5, 1.5, 2.5, "high", *np.arange(56) + 0.25]))
        gappy = table(["", *np.arange(59) - 0.5])
        self.assertEqual(self.inspect(RING, labels=gappy)["labelled"], 59)

    def test_a_stored_file_keeps_its_classes(self):
        self.read(RING, "--target-type", "class", labels=table(np.arange(60) * 1.5))
        self.assertEqual(self.json("inspect", "graph.h5")["target"], "class")
        self.assertEqual(self.json("inspect", "graph.h5", "--target-type", "number")["target"],
                         "number")

    def test_the_figures_are_those_of_the_stored_predictions(self):
        summary = self.train(*self.prices(), ranks=2)
        tested = self.split == "test"
        truth = self.truth[tested]
        errors = self.stored()[tested] - truth
        low, high = self.stored(dataset="intervals")[tested].T
        plain = self.truth[self.split == "train"].mean() - truth
        for name, value in dict(test_r2=1 - np.mean(errors ** 2) / truth.var(),
                                test_rmse=np.sqrt(np.mean(errors ** 2)),
                                test_mae=np.abs(errors).mean(), plain_mean_mae=np.abs(plain).mean(),
                                test_coverage=np.mean((low <= truth) & (truth <= high))).items():
            self.assertAlmostEqual(summary[name], value, 2, name)
        self.assertGreater(summary["test_r2"], 0.9)
        self.assertAlmostEqual(summary["test_coverage"], 0.9, delta=0.05)
        np.testing.assert_allclose(self.stored(dataset="nodes/target"), self.truth, rtol=1e-6)

        self.ucmf("export", "r.h5", "--predictions", "--with-labels", "--output", "p.csv")
        rows = pd.read_csv(self.folder / "p.csv")
        self.assertEqual(list(rows)[:4], ["id", "prediction", "low", "high"])
        np.testing.assert_allclose(rows["prediction"], self.stored(), rtol=1e-6)
        self.refused("predicts numbers", "export", "r.h5", "--probabilities", "--output", "q.csv")
        self.ucmf("report", "r.h5", "--output", "page.html")
        self.assertIn("Predicted against true", (self.folder / "page.html").read_text())

    def test_counts_need_no_transforming(self):
        graph = self.prices(lambda values: np.round(np.exp(4 + 1.5 * values)))
        # Under half of them are distinct, so they could be codes.
        self.assertIn("say --target-type number", self.ucmf("inspect", *graph).stdout)
        summary = self.train(*graph, "--target-type", "number")
        self.assertLess(summary["test_mae"], 0.3 * summary["plain_mean_mae"])
        self.assertAlmostEqual(summary["test_coverage"], 0.9, delta=0.05)
        self.assertGreaterEqual(self.stored(dataset="intervals").min(), 0)

    def test_neither_test_targets_nor_ranks_change_a_prediction(self):
        short = ("--max-cycles", 3)
        self.train(*self.prices(), *short)
        alone = self.stored(), self.stored(dataset="intervals")
        self.train(*self.prices(scrambles=True), *short)
        np.testing.assert_array_equal(self.stored(), alone[0])
        np.testing.assert_array_equal(self.stored(dataset="intervals"), alone[1])
        self.train(*self.prices(), *short, ranks=3)
        np.testing.assert_allclose(self.stored(), alone[0], atol=0.005 * self.truth.std())

    def test_a_stored_model_predicts_and_trains_on(self):
        graph = self.prices()
        first = self.train(*graph, "--checkpoint", "c.h5")
        self.ucmf("predict", "--model", "r.h5", *graph[:2], "--features", "g-features.csv",
                  "--output", "p.h5", ranks=2)
        for dataset in ("predictions", "intervals"):
            np.testing.assert_allclose(self.stored("p.h5", dataset), self.stored("r.h5", dataset),
                                       rtol=1e-4)
        self.assertGreater(self.json(*graph, "--init", "r.h5")["test_r2"], first["test_r2"] - 0.02)
        self.refused("predicts numbers", *graph, "--init", "r.h5", "--target-type", "class")

    def test_what_needs_classes_is_refused(self):
        graph = self.arguments(RING, labels=table(np.arange(60) * 1.5))
        for flags in (("--self-training", 1), ("--train-per-class", 2), ("--select-by", "auc")):
            self.refused("needs classes", *graph, *flags)


if __name__ == "__main__":
    main()
