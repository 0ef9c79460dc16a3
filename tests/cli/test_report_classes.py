"""What report says of single classes, against their definitions in NumPy."""
import re

import h5py
import numpy as np
from scipy import stats

from program import ProgramTest, main
from result_files import replace, write_result


class ClassReportTest(ProgramTest):
    def result(self, **contents):
        self.path = write_result(self.folder / "r.h5", **contents)

    def stored(self, *names):
        """The test nodes' rows."""
        with h5py.File(self.path) as file:
            return [file[name][:][file["nodes/split"][:] == 3] for name in names]

    def by_class(self):
        return self.json("report", self.path)["results"][0]["by_class"]

    def page(self):
        self.ucmf("report", self.path, "--output", "r.html", "--overwrite")
        return (self.folder / "r.html").read_text()

    def assert_scores(self, known, predicted):
        hits, nodes, given = (known & predicted).sum(0), known.sum(0), predicted.sum(0)
        expected = {"nodes": nodes, "predicted": given, "precision": hits / given,
                    "recall": hits / nodes, "f1": 2 * hits / (nodes + given)}
        classes = self.by_class()["classes"]
        for name, values in expected.items():
            np.testing.assert_allclose([entry[name] for entry in classes], values, err_msg=name)
        return classes

    def test_one_label_a_node_across_blocks(self):
        self.result(nodes=300_000, dim=1)
        known, predicted = self.stored("nodes/label", "predictions")
        classes = self.assert_scores(*np.eye(3, dtype=bool)[np.array([known, predicted])])
        self.assertEqual(classes[1]["mistaken_for"],
                         {"a": np.sum((known == 1) & (predicted == 0)),
                          "c": np.sum((known == 1) & (predicted == 2))})

    def test_several_labels_a_node(self):
        self.result(without=("nodes/label", "predictions"))
        flags = np.random.default_rng(0).integers(2, size=(2, 60, 3), dtype=np.uint8)
        flags[0, ::2, 0] = flags[0, 1::2, 1] = 1
        replace(self.path, "nodes/labels", flags[0])
        replace(self.path, "predicted_labels", flags[1])
        self.assert_scores(*np.array(self.stored("nodes/labels", "predicted_labels"), bool))
        self.assertNotIn("Confusion", self.page())

    def test_a_class_that_is_never_predicted_has_no_precision(self):
        self.result(nodes=6)
        replace(self.path, "nodes/label", [0, 0, 0, 1, -1, 2])
        replace(self.path, "predictions", [0, 0, 2, 0, 1, 1])
        replace(self.path, "nodes/split", [3, 3, 3, 3, 3, 1])
        self.assertIn("a 3 3 66.7% 66.7% 66.7% b 1 0 – 0.0% 0.0% c 0 1 0.0% – 0.0%",
                      " ".join(self.ucmf("report", self.path).stdout.split()))
        self.assertEqual(re.findall(r'<td title="(.*?)"', self.page()),
                         ["2 of 3 nodes in a predicted as a", "1 of 3 nodes in a predicted as c",
                          "1 of 1 node in b predicted as a"])

    def test_only_held_out_nodes_are_scored(self):
        self.result()
        quality = self.by_class()
        self.assertEqual((quality["scored_on"], quality["nodes"]), ("test", 33))
        replace(self.path, "nodes/split", [1] * 60)
        self.assertIsNone(self.by_class())

    def two_classes(self, nodes, decimals):
        """The first class is the rarer. Returns its test nodes' truth and probability."""
        self.result(nodes=nodes, dim=1, classes=("rare", "common"))
        random = np.random.default_rng(0)
        rare = random.random(nodes) < 0.2
        chance = np.round(0.7 * random.random(nodes) + 0.3 * rare, decimals)
        replace(self.path, "nodes/label", 1 - rare.astype(np.int32))
        replace(self.path, "probabilities", np.float32([chance, 1 - chance]).T)
        label, probabilities = self.stored("nodes/label", "probabilities")
        return label == 0, probabilities[:, 0]

    def test_ranking_of_two_classes_with_ties(self):
        rare, chance = self.two_classes(500, decimals=1)
        quality = self.by_class()
        self.assertEqual(quality["positive_class"], "rare")
        margins = chance[rare, None] - chance[~rare]
        self.assertAlmostEqual(quality["auc"], np.mean((np.sign(margins) + 1) / 2))
        self.assertAlmostEqual(quality["average_precision"],
                               np.mean([rare[chance >= bar].mean() for bar in chance[rare]]))
        self.assertIn("Precision (%) for rare", self.page())
        with h5py.File(self.path, "r+") as file:
            file["metrics"].attrs["positive_class"] = 1
        self.assertEqual(self.by_class()["positive_class"], "common")

    def test_ranking_of_more_nodes_than_are_kept_apart(self):
        rare, chance = self.two_classes(2_000_000, decimals=9)
        self.assertGreater(len(rare), 1 << 20)
        wins = stats.mannwhitneyu(np.float64(chance[rare]), chance[~rare]).statistic
        self.assertAlmostEqual(self.by_class()["auc"], wins / rare.sum() / (~rare).sum(), places=6)


if __name__ == "__main__":
    main()
