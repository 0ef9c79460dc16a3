"""Every file that a released commit wrote opens, and its checkpoints end as they did then.

released/COMMIT/ holds them. Never write them again. The figures are that commit's own.
"""
import shutil

import h5py
import numpy as np

from program import SOURCE, ProgramTest, main

AWKWARD = SOURCE / "tests/cli/awkward"
G = ("--input", "f7a91b2/graph.h5")
RING = ("--input", AWKWARD / "ring/edges.csv")
TABLE = (*RING, "--features", AWKWARD / "tables/nodes.csv")
GRAPH_OF_RESULT = {
    **{f"f7a91b2/{name}.h5": G for name in ("features", "table", "gcn")},
    **{f"e45d250/{name}.h5": G for name in ("context", "cotrained", "both", "planetoid")},
    "e45d250/bipartite.h5": ("--input", AWKWARD / "two-kinds/ratings.csv"),
    "e45d250/node-table.h5": TABLE,
}
# The job, and its mean test accuracy.
CHECKPOINTS = {
    "f7a91b2/checkpoint.h5": (G, 0.861),
    "f7a91b2/checkpoint-gcn.h5": ((*G, "--model", "gcn"), 0.974),
    "f7a91b2/checkpoint-table.h5": ((*G, "--no-features", "--dim", 32), 0.951),
    "f7a91b2/checkpoint-unlabelled.h5": ((*RING, "--dim", 32), None),
    "e45d250/checkpoint.h5": ((*G, "--dim", 32), 0.969),
    "e45d250/checkpoint-context.h5": ((*G, "--dim", 32, "--context", "always"), 0.969),
    "e45d250/checkpoint-groups.h5": ((*G, "--dim", 32, "--run-groups", 2), 0.969),
}


class ReleasedFiles(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(SOURCE / "tests/cli/released", self.folder, dirs_exist_ok=True)

    def config(self, result):
        with h5py.File(self.folder / result) as file:
            return dict(file["config"].attrs)

    def test_graphs(self):
        found = self.json("inspect", *G)
        self.assertEqual([found[count] for count in ("nodes", "edges", "features", "classes")],
                         [600, 2400, 60, 3])
        self.assertEqual(self.json("inspect", "--input", "e45d250/graph-table.h5")["checksums"],
                         self.json("inspect", *TABLE)["checksums"])

    def test_results_predict_what_they_hold(self):
        for result, graph in GRAPH_OF_RESULT.items():
            with self.subTest(result):
                self.ucmf("predict", "--model", result, *graph, "--output", "new.h5", "--overwrite")
                with h5py.File(self.folder / result) as old, \
                        h5py.File(self.folder / "new.h5") as new:
                    if "held_out" in old:  # Now its features are averaged over those edges too.
                        cosines = np.sum(old["embeddings"][:] * new["embeddings"][:], axis=1)
                        self.assertGreater(cosines.mean(), 0.97)
                        continue
                    for name in {"embeddings", "probabilities"} & set(old):
                        np.testing.assert_allclose(new[name], old[name], atol=1e-4)

    def test_results_are_exported_and_reported(self):
        for result in GRAPH_OF_RESULT:
            self.ucmf("export", result, "--output", "vectors.npy", "--overwrite")
            with h5py.File(self.folder / result) as old:
                np.testing.assert_array_equal(np.load(self.folder / "vectors.npy"),
                                              old["embeddings"], result)
        self.assertEqual(len(self.json("report", *GRAPH_OF_RESULT)["results"]),
                         len(GRAPH_OF_RESULT))

    def test_checkpoints_end_as_they_did(self):
        for checkpoint, (options, accuracy) in CHECKPOINTS.items():
            with self.subTest(checkpoint):
                job = (*options, "--runs", 20, "--checkpoint", checkpoint,
                       "--output", f"{checkpoint}.result")
                ranks = 2 if "--run-groups" in options else 1
                self.assertIn("Going on from", self.ucmf(*job, ranks=ranks).stderr)
                summary = self.json(*job, ranks=2)  # It finds its result, and keeps it.
                self.assertEqual(summary["runs"], 20)
                self.assertAlmostEqual(summary.get("test_accuracy"), accuracy, delta=0.005)
        config = self.config("f7a91b2/checkpoint.h5.result")
        self.assertEqual((config["context"], config["calibration"]), (b"none", b"none"))
        self.assertEqual(self.config("f7a91b2/checkpoint-unlabelled.h5.result")["refinement"], 0)

    def test_a_checkpoint_of_a_misread_file_gets_the_flags_of_its_reading(self):
        cases = SOURCE / "tests/cli/cases/reading"
        job = ("--dim", 4, "--max-cycles", 2, "--checkpoint", "e45d250/checkpoint-misread.h5")
        self.refused("has been corrected; to resume with the old reading, add --missing-ends keep",
                     "--input", cases / "holes/dash.tsv", *job, ranks=2)
        self.refused("another graph", "--input", cases / "third/daily.csv", *job)
        done = self.ucmf("--input", cases / "holes/dash.tsv", *job, "--missing-ends", "keep")
        self.assertIn("already finished", done.stderr)

    def test_a_setting_that_is_newer_than_the_checkpoint_cannot_be_turned_on(self):
        self.refused("--context none (now always)", *G, "--runs", 20, "--context", "always",
                     "--checkpoint", "f7a91b2/checkpoint.h5")

    def test_the_fast_settings_mean_what_they_did(self):
        done = self.ucmf("--input", self.write("ring.txt", "".join(
            f"{node} {(node + 1) % 30}\n" for node in range(30))), "--runs", 2000, "--config",
            SOURCE / "jobs/fast_embedding.cfg", "--checkpoint", "f7a91b2/checkpoint-fast.h5",
            "--output", "result.h5")
        self.assertIn("Going on from", done.stderr)
        config = self.config("result.h5")
        self.assertEqual((config["walk-length"], config["refinement"]), (8, 0))


if __name__ == "__main__":
    main()
